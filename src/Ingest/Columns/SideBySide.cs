namespace HrvStream.Ingest;

/// <summary>Recognises neighbouring columns that are one series of intervals, to be read row by row.</summary>
internal static class SideBySide
{
    /// <summary>The last column of a Bluetooth packet whose first interval is in the given one.</summary>
    public static int LastOfPacket(List<ColumnProfile> columns, ColumnProfile first)
    {
        var last = first.Index;
        while (last + 1 < columns.Count && Continues(first, columns[last + 1]))
        {
            last++;
        }

        // Packets differ in size, overflow their header, or take as long as all their intervals. Separate recordings do none of that.
        var further = columns[(first.Index + 1)..(last + 1)].FindAll(column => column.Values.Length > 0);
        var isPacket = further.Exists(column => column.HasHoles || (first.Name.Text.Length > 0 && column.Name.Text.Length == 0))
            || (further.Count > 0 && columns.Exists(time => time.IsTime && SeriesShape.IsAbout(time.Shape.MedianStep, (further.Count + 1) * first.Shape.Median)));
        return !isPacket ? first.Index : last + 1 == columns.Count ? int.MaxValue : last;
    }

    /// <summary>Whether the lines are a wrapped list: each value is then nearer to the one before it than to the one above.</summary>
    public static bool IsWrapped(List<ColumnProfile> columns)
    {
        var (first, second, last) = (columns[0].Values, columns[1].Values, columns[^1].Values);
        var rows = Enumerable.Range(0, Math.Min(Math.Min(first.Length - 1, second.Length), last.Length)).ToList();
        var below = rows.Sum(i => Math.Abs(first[i + 1] - first[i]));
        return rows.Sum(i => Math.Abs(second[i] - first[i])) <= below && rows.Sum(i => Math.Abs(first[i + 1] - last[i])) < 0.9 * below && !columns.Exists(column => column.HasHoles);
    }

    /// <summary>Whether a comma inside the intervals, as in 0,812 or 1,012, has been taken for a separator.</summary>
    public static bool IsSplitNumber(List<ColumnProfile> columns, ColumnProfile first) =>
        first.Name.Role == ColumnRole.Interval && first.Shape.IsWhole && Array.Exists(first.Values, value => value <= 2)
        && columns[^1] is { Name.Text: "", Values.Length: > 0 } extra && extra.Index > first.Index;

    private static bool Continues(ColumnProfile first, ColumnProfile next)
    {
        static string Stem(ColumnProfile column) => string.Concat(column.Name.Text.Where(char.IsLetter));
        return (next.Name.Text.Length == 0 || (Stem(next) == Stem(first) && next.Name.Text != first.Name.Text)) && !next.IsRising
            && (next.Values.Length == 0 || HeartBands.Median([.. next.Values.Where(value => value > 0)]) / first.Shape.Median is > 0.6 and < 1.6);
    }
}
