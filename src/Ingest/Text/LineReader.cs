namespace HrvStream.Ingest;

/// <summary>Walks over the lines of UTF-8 text that are not blank. A line ends with LF, CR LF or CR.</summary>
internal ref struct LineReader(ReadOnlySpan<byte> text, int firstNumber = 1)
{
    private readonly ReadOnlySpan<byte> text = text;
    private int next;

    public ReadOnlySpan<byte> Current { get; private set; }

    public int Number { get; private set; } = firstNumber - 1;

    /// <summary>Where the current line starts in the text.</summary>
    public int Offset { get; private set; }

    /// <summary>A comment or a code fence. Spreadsheet errors such as #N/A start alike, but stand for a value.</summary>
    public readonly bool IsComment => (Current[0] < '0' || Current[0] == '`')
        && CellReader.Trim(Current) switch
        {
            [(byte)'#', ..] line => !MissingCell.Is(line.IndexOfAny(",;\t "u8) is > 0 and var end ? line[..end] : line),
            [(byte)'%', ..] or [(byte)'/', (byte)'/', ..] or [(byte)'`', (byte)'`', ..] or [(byte)'"', (byte)'#', (byte)' ', ..] => true,
            _ => false,
        };

    /// <summary>Passes the lines that are nothing but a positive number, and adds those. It takes one look at each byte, and sets only the line number.</summary>
    public void TakePlainNumbers(NumberColumn column)
    {
        var all = text;
        var (at, taken) = (next, 0);
        while (NumberCell.ReadPlain(all, at, out var number) is > 0 and var length && number.Value > 0
            && at + length + 1 < all.Length && all[at + length] is (byte)'\n' or (byte)'\r')
        {
            column.Add(number);
            at += length + (all[at + length] == '\r' && all[at + length + 1] == '\n' ? 2 : 1);
            taken++;
        }

        (next, Number) = (at, Number + taken);
    }

    public bool MoveNext()
    {
        var all = text;
        while (next < all.Length)
        {
            // Lines of beats are so short that a plain loop beats a vector search.
            var end = Offset = next;
            var blank = true;
            for (; end < all.Length; end++)
            {
                var c = all[end];
                if (c > ' ')
                {
                    blank = false;
                }
                else if (c is (byte)'\n' or (byte)'\r')
                {
                    break;
                }
            }

            next = end + (end + 1 < all.Length && all[end] == '\r' && all[end + 1] == '\n' ? 2 : 1);
            Number++;
            if (!blank)
            {
                Current = all[Offset..end];
                return true;
            }
        }

        return false;
    }
}
