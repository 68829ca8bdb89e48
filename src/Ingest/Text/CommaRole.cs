using System.Text;

namespace HrvStream.Ingest;

/// <summary>Tells a comma that separates columns from one inside a number: 0,810 is an interval, and 17,810 may be an index with one.</summary>
internal static class CommaRole
{
    private const int EnoughRows = 5;

    public static bool Separates(ReadOnlySpan<byte> text, List<byte[]> sample)
    {
        var withCommas = sample.FindAll(line => line.Contains((byte)','));
        if (withCommas.FindAll(line => AreAllInsideValues(line)).Count < 0.7 * withCommas.Count)
        {
            return true;
        }

        List<(double Left, double Right)> pairs = [];
        int padded = 0, stamped = 0;
        foreach (var line in LineSample.FromStart(text))
        {
            var left = CellReader.At(line, (byte)',', 0);
            var right = CellReader.At(line, (byte)',', 1);
            if (line.Count((byte)',') == 1 && NumberCell.TryParse(right, out var second) && SeparatorDetector.IsValue(left))
            {
                stamped += NumberCell.TryParse(left, out var first) ? 0 : 1;
                padded += right is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..] ? 1 : 0;
                pairs.Add((first.Value, second.Value));
            }
        }

        // One fraction in ten starts with a zero, and one in four would be too short for an interval. A column of its own is seldom padded.
        var isPadded = padded > pairs.Count / 50;
        return isPadded ? pairs.Count >= 20 && pairs.TrueForAll(pair => pair.Right is >= HeartBands.ShortestMs and <= HeartBands.LongestMs) && (stamped > 0 || pairs[^1].Left > 2)
            : pairs.Count > 0 && (HeaderNamesTwo(text, pairs) || 2 * stamped > pairs.Count || AreTwoSeries(pairs));
    }

    private static bool AreAllInsideValues(ReadOnlySpan<byte> line)
    {
        foreach (var range in line.SplitAny(" \t;|"u8))
        {
            var token = line[range].Trim((byte)'"');
            var commas = token.Count((byte)',');

            // With a point as well, only 1,012.5 and 1.012,5 are usual for intervals.
            if (commas > 1 || (commas == 1 && (!SeparatorDetector.IsValue(token) || (token.Contains((byte)'.') && token is not [(byte)'1' or (byte)'2', (byte)',' or (byte)'.', ..]))))
            {
                return false;
            }
        }

        return true;
    }

    private static bool HeaderNamesTwo(ReadOnlySpan<byte> text, List<(double Left, double Right)> pairs)
    {
        var lines = new LineReader(text);
        while (lines.MoveNext() && (lines.IsComment || !SeparatorDetector.IsValue(CellReader.At(lines.Current, (byte)',', 0))))
        {
            if (lines.Current.Count((byte)',') == 1 && lines.Current.Length < 200 && lines.Number < 200)
            {
                var first = new ColumnName(Encoding.UTF8.GetString(CellReader.At(lines.Current, (byte)',', 0)));
                var second = new ColumnName(Encoding.UTF8.GetString(CellReader.At(lines.Current, (byte)',', 1)));

                // "RR, ms" and "RR intervals, morning" head one column.
                var namesTwo = second.Role != ColumnRole.Unknown && second.WordCount <= 3 && (first.Role != ColumnRole.Unknown || first.WordCount <= 2);
                if (!second.IsUnitAlone && second.Text.Length > 0 && (namesTwo || first.Text.Length == 0 || (first.WordCount == 1 && second.WordCount == 1 && pairs[^1].Left > 2)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool AreTwoSeries(List<(double Left, double Right)> pairs)
    {
        bool Most(Func<int, bool> holds, int from = 0) => Enumerable.Range(from, pairs.Count - from).Count(holds) >= 0.9 * (pairs.Count - from);

        var leftIsIndex = pairs.Count >= 3 && Most(i => pairs[i].Left == pairs[i - 1].Left + 1, 1);
        var rightIsIntervals = Most(i => pairs[i].Left > 2 && pairs[i].Right is >= HeartBands.ShortestMs and <= HeartBands.LongestMs);

        // An interval followed by its index, its time, its heart rate or a flag.
        var rightBelongsToIntervals = pairs.Count >= EnoughRows && Most(i => pairs[i].Left >= HeartBands.ShortestMs)
            && (Most(i => pairs[i].Right > pairs[i - 1].Right, 1)
                || Most(i => pairs[i].Left * pairs[i].Right is > 48_000 and < 72_000)
                || pairs.TrueForAll(pair => pair.Right is 0 or 1));
        return leftIsIndex || rightIsIntervals || rightBelongsToIntervals;
    }
}
