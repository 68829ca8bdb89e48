using System.Buffers;

namespace HrvStream.Host.Files;

/// <summary>What the work on one file has to say, held until the files before it have had their turn.</summary>
internal sealed class FileOutput(Batch batch, int index, string path) : IBufferWriter<byte>
{
    private const int ChunkSize = 1 << 16;

    private byte[] _chunk = [];
    private int _used;

    public int Index => index;

    public string Path => path;

    public List<string> Warnings { get; } = [];

    /// <summary>Why the file failed, if it did.</summary>
    public string? Error { get; set; }

    /// <summary>Full chunks that have not been written yet.</summary>
    public List<ArraySegment<byte>> Chunks { get; } = [];

    /// <summary>Tells the progress line what share of the file is done.</summary>
    public void Report(double share) => batch.Report(index, share);

    public void Advance(int count) => _used += count;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (_chunk.Length - _used < Math.Max(sizeHint, 1))
        {
            if (_used > 0)
            {
                Close();
                batch.Offer(this);
            }

            _chunk = ArrayPool<byte>.Shared.Rent(Math.Max(sizeHint, ChunkSize));
        }

        return _chunk.AsMemory(_used);
    }

    /// <summary>Moves the chunk being filled to <see cref="Chunks"/>.</summary>
    public void Close()
    {
        if (_used > 0)
        {
            Chunks.Add(new(_chunk, 0, _used));
        }

        (_chunk, _used) = ([], 0);
    }
}
