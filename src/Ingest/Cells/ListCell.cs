namespace HrvStream.Ingest;

/// <summary>A cell that holds the several intervals of one Bluetooth packet: <c>812 790</c>, <c>812|790</c> or <c>[812, 790]</c>.</summary>
internal static class ListCell
{
    public const int MaxValues = 64;

    /// <summary>Returns how many numbers the cell lists, or 0 if it is not such a list.</summary>
    public static int Parse(ReadOnlySpan<byte> cell, Span<double> values)
    {
        var enclosed = cell is [(byte)'[' or (byte)'(' or (byte)'{', .., (byte)']' or (byte)')' or (byte)'}'];
        cell = enclosed ? CellReader.Trim(cell[1..^1]) : cell;

        // Next to another separator, a comma between digits is a decimal mark.
        var commasSeparate = !cell.ContainsAny(" ;|"u8);
        int count = 0, start = 0;
        for (var i = 0; i <= cell.Length; i++)
        {
            if (i < cell.Length && cell[i] is not ((byte)' ' or (byte)'\t' or (byte)';' or (byte)'|')
                && (cell[i] != ',' || !(commasSeparate || i + 1 == cell.Length || cell[i + 1] == ' ')))
            {
                continue;
            }

            if (i > start)
            {
                // Numbers of quite different sizes are not intervals that followed one another.
                if (count == values.Length || !NumberCell.TryParse(cell[start..i], out var number) || number.Value <= 0
                    || (count > 0 && number.Value / values[0] is < 0.1 or > 10))
                {
                    return 0;
                }

                values[count++] = number.Value;
            }

            start = i + 1;
        }

        return count;
    }

    /// <summary>Whether a cell such as <c>812,790</c> makes more sense as intervals in ms than as one number.</summary>
    public static bool IsCommaList(ReadOnlySpan<byte> cell)
    {
        Span<double> values = stackalloc double[MaxValues];
        return Parse(cell, values) >= 2 && values[0] >= HeartBands.ShortestMs && values[1] / values[0] is > 0.7 and < 1.4;
    }
}
