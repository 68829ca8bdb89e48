using System.Text;

namespace HrvStream.Ingest;

/// <summary>The rows of a text file, with their separator and the names above them.</summary>
internal sealed record TextTable(ReadOnlyMemory<byte> Body, int FirstLine, byte Separator, ColumnName[] Names)
{
    // How many lines that look like rows, such as a subject's number, may still turn out to stand above the header.
    private const int MaxFalseRows = 3;
    private const int MaxLinesAbove = 8;

    public LineReader Rows => new(Body.Span, FirstLine);

    public static TextTable Detect(ReadOnlyMemory<byte> text, Warnings warnings)
    {
        var firstLine = 1;
        var declared = SkipToTable(ref text, ref firstLine);
        var trimmed = CellReader.Trim(text.Span);
        if (trimmed is [(byte)'[', .. var inner, (byte)']'] && !inner.ContainsAny("[:"u8))
        {
            var list = inner.ToArray();
            return new TextTable(list, 1, list.Contains((byte)',') ? (byte)',' : CellReader.Blanks, []).Flatten(warnings);
        }

        var sample = LineSample.FromMiddle(text.Span);
        var separator = declared ?? SeparatorDetector.Detect(text.Span, sample);
        var shape = new RowShape(sample, separator);
        List<HeaderLine> above = [];
        var (start, startLine, rows) = (-1, 0, 0);
        var lines = new LineReader(text.Span, firstLine);
        while (shape.Width > 0 && rows <= MaxFalseRows && lines.MoveNext())
        {
            var (fitting, unfitting) = lines.IsComment ? (0, 0) : shape.Compare(lines.Current);
            if (fitting > 0 && unfitting == 0 && (start >= 0 || !IsNumberedHeader(lines.Current, separator)))
            {
                (start, startLine) = rows++ == 0 ? (lines.Offset, lines.Number) : (start, startLine);
                if (rows == 1 && above.Count > 0 && above[^1].NamesIntervals && !above[^1].IsComment && separator != CellReader.None)
                {
                    break;
                }

                continue;
            }

            var line = new HeaderLine(lines.Current, lines.Number, separator, lines.IsComment, fitting > 0 && unfitting > 0);
            if (start < 0 || (!line.IsComment && line.NamesIntervals && !above.Exists(other => other.NamesIntervals && !other.IsComment)))
            {
                (start, rows) = (-1, 0);
                above.RemoveRange(0, above.Count == MaxLinesAbove ? 1 : 0);
                above.Add(line);
            }
        }

        if (start < 0)
        {
            throw new InputException(trimmed.IsEmpty ? "The file is empty." : "The file holds no rows of numbers.");
        }

        var table = new TextTable(text[start..], startLine, separator, []);
        return table with { Names = Header.Read(above, table, shape.Width, warnings) };
    }

    public ColumnName NameOf(int column) => column < Names.Length ? Names[column] : ColumnName.None;

    /// <summary>Whether the values stand side by side in a single line, under no names of their own.</summary>
    public bool IsOneLineList()
    {
        var rows = Rows;
        var count = 0;
        while (count < 2 && rows.MoveNext())
        {
            count += !rows.IsComment && !CellReader.At(rows.Current, Separator, 1).IsEmpty && NumberCell.TryParse(CellReader.At(rows.Current, Separator, 1), out _) ? 1
                : !rows.IsComment && SeparatorDetector.IsValue(CellReader.At(rows.Current, Separator, 0)) ? 2
                : 0;
        }

        return count == 1 && NameOf(1).Role == ColumnRole.Unknown && !StampCell.TryParse(CellReader.At(Body.Span, Separator, 0), out _);
    }

    /// <summary>The same cells, row by row, as one column.</summary>
    public TextTable Flatten(Warnings warnings)
    {
        var column = new byte[Body.Length + 1];
        var length = 0;
        for (var rows = Rows; rows.MoveNext();)
        {
            for (var cells = new CellReader(rows.Current, Separator); !rows.IsComment && cells.MoveNext();)
            {
                if (!cells.Current.IsEmpty)
                {
                    cells.Current.CopyTo(column.AsSpan(length));
                    length += cells.Current.Length;
                    column[length++] = (byte)'\n';
                }
            }
        }

        warnings.Place = "Value";
        return new TextTable(column.AsMemory(0, length), 1, CellReader.None, []);
    }

    // Passes Excel's "sep=;" line, whose separator it returns, and the results that stand above the beats in a Kubios export.
    private static byte? SkipToTable(ref ReadOnlyMemory<byte> text, ref int firstLine)
    {
        var lines = new LineReader(text.Span);
        for (var seen = 0; seen < 500 && lines.MoveNext(); seen++)
        {
            var line = lines.Current.TrimStart((byte)'"');
            var isDeclaration = seen == 0 && line.Length > 4 && Ascii.EqualsIgnoreCase(line[..4], "sep="u8);
            if (isDeclaration || line.TrimStart((byte)' ').StartsWith("RR INTERVAL DATA"u8))
            {
                (text, firstLine) = (text[(lines.Offset + lines.Current.Length)..], lines.Number);
                return isDeclaration ? line[4] : null;
            }
        }

        return null;
    }

    // pandas heads unnamed columns with 0, 1, 2.
    private static bool IsNumberedHeader(ReadOnlySpan<byte> line, byte separator)
    {
        var cells = new CellReader(line, separator);
        var (count, next) = (0, 0);
        for (; cells.MoveNext(); count++)
        {
            if ((count > 0 || !cells.Current.IsEmpty) && !(int.TryParse(cells.Current, out var number) && number == next++))
            {
                return false;
            }
        }

        return count >= 2;
    }
}
