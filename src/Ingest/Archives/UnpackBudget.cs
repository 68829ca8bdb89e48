namespace HrvStream.Ingest;

/// <summary>How much one file may still unpack to, over all the archives in it. A small file can stand for terabytes.</summary>
internal sealed class UnpackBudget(ValueLimit limit)
{
    /// <summary>A zip of zips of gzipped files is as deep as real exports go.</summary>
    private const int MaxDepth = 3;

    private const int MaxEntries = 10_000;

    private long _bytes;
    private long _entries;

    public long BytesLeft => limit.UnpackedBytes - _bytes;

    public static void CheckDepth(int depth)
    {
        if (depth > MaxDepth)
        {
            throw new InputException($"Archives are nested more than the limit of {MaxDepth} deep. Unpack the outer ones first.");
        }
    }

    public void TakeBytes(long bytes)
    {
        if (bytes < 0 || bytes > BytesLeft)
        {
            throw new InputException($"The file unpacks to more than the limit of {limit.UnpackedBytes >> 20} MiB. Unpack it, and give the recordings themselves.");
        }

        // The files of one archive are read on several threads.
        Interlocked.Add(ref _bytes, bytes);
    }

    public void TakeEntries(long count)
    {
        var entries = Interlocked.Add(ref _entries, count);
        if (entries > MaxEntries)
        {
            throw new InputException("The archive holds more than the limit of 10,000 files. Unpack it, and give the recordings themselves.");
        }
    }
}
