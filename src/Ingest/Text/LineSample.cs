namespace HrvStream.Ingest;

/// <summary>A run of lines with digits from the middle of a file, where titles and footers do not reach.</summary>
internal static class LineSample
{
    private const int MaxLines = 100;
    private const int MaxLineLength = 4096;
    private const int Enough = 6;

    public static List<byte[]> FromMiddle(ReadOnlySpan<byte> text)
    {
        var half = text[(text.Length / 2)..];
        var lines = half.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end ? FromStart(half[end..]) : [];
        return lines.Count >= Enough ? lines : FromStart(text);
    }

    public static List<byte[]> FromStart(ReadOnlySpan<byte> text)
    {
        List<byte[]> lines = [];
        var reader = new LineReader(text);
        while (lines.Count < MaxLines && reader.MoveNext())
        {
            var line = reader.Current;
            if (line.Length > MaxLineLength)
            {
                // Cut between two values.
                var cut = line[..MaxLineLength].LastIndexOfAny(" \t;|"u8);
                line = line[..(cut > MaxLineLength / 2 ? cut : Math.Max(line[..MaxLineLength].LastIndexOf((byte)','), 1))];
            }

            if (!reader.IsComment && HasDigit(line))
            {
                lines.Add(line.ToArray());
            }
        }

        return lines;
    }

    public static bool HasDigit(ReadOnlySpan<byte> text)
    {
        foreach (var c in text)
        {
            if (char.IsAsciiDigit((char)c))
            {
                return true;
            }
        }

        return false;
    }
}
