using System.Globalization;

namespace HrvStream.Ingest;

/// <summary>Turns the time column beside the intervals into stamps. The intervals show its unit.</summary>
internal static class RowTimes
{
    private const double MsPerDay = 86_400_000;

    // The Unix epoch as a spreadsheet's day number.
    private const double SpreadsheetEpoch = 25_569;

    /// <summary>The beats on the timeline that the column gives them, or null if it is of no use.</summary>
    public static BeatBuilder? Align(Memory<double> rr, TableRows rows, ColumnPlan plan, ReadOptions options, Warnings warnings)
    {
        var time = plan.Time!;
        var isDated = rows.Stamps.HasDate;
        var ticks = time.IsStamps ? rows.Stamps.Finish(options.DateOrder, warnings) : FromNumbers(rr.Span, rows, time, out isDated);
        var stamps = new long[rr.Length];
        Array.Fill(stamps, StampedIntervals.NoStamp);
        HashSet<int> afterSkip = [];
        for (var i = 0; i < ticks?.Length; i++)
        {
            stamps[rows.Rows[i].End - 1] = ticks[i];
            if (i > 0 && rows.Rows[i].AfterSkip)
            {
                afterSkip.Add(rows.Rows[i - 1].End);
            }
        }

        if (ticks is not null && ticks.Length == rr.Length && IsNewestFirst(ticks))
        {
            warnings.Add("The newest row comes first, so the rows were read from the last to the first.");
            rr.Span.Reverse();
            Array.Reverse(stamps);
            afterSkip = [.. afterSkip.Select(i => rr.Length - i)];
        }

        var keepsPace = ticks is not null && KeepsPace(rr.Span, stamps);
        if (!keepsPace && options is { Column: null, Kind: null } && (ticks is not null || (time.Shape.IsEvenlySpaced && (time.Name.Role == ColumnRole.Time || !time.Shape.IsWhole))))
        {
            throw new InputException($"The rows follow each other faster than the values in column {plan.Values.Title} allow, so they are samples of a signal, such as a raw ECG "
                + "or a resampled series, and not one row a beat. Use --signal to analyse the samples, or --kind intervals to read them as beats.");
        }

        if (!keepsPace && (time.IsStamps || time.Name.Role == ColumnRole.Time))
        {
            warnings.Add($"The times in column {time.Title} do not keep pace with the intervals, and were not used.");
        }

        return keepsPace ? StampAligner.Align(new StampedIntervals(rr, stamps, isDated) { IsLocal = time.IsStamps && rows.Stamps.IsLocal, AfterSkip = afterSkip }, warnings) : null;
    }

    /// <summary>Ticks for numbers in a known unit, and whether they are dates.</summary>
    public static long[] ToTicks(ReadOnlySpan<double> values, double msPerUnit, ColumnProfile time, out bool isDated)
    {
        // Empatica heads its elapsed times with the Unix time of their start.
        var start = double.TryParse(time.Name.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && seconds is > 1e9 and < 5e9 ? Durations.ToTicks(seconds, 1000)!.Value : 0;
        var origin = msPerUnit == MsPerDay && time.Shape.Median > SpreadsheetEpoch ? SpreadsheetEpoch : 0;
        isDated = start > 0 || (time.Shape.Median - origin) * msPerUnit >= 1e12;
        var ticks = new long[values.Length];
        for (var i = 0; i < ticks.Length; i++)
        {
            ticks[i] = start + Durations.ToTicks(values[i] - origin, msPerUnit) ?? StampedIntervals.NoStamp;
        }

        return ticks;
    }

    private static long[]? FromNumbers(ReadOnlySpan<double> rr, TableRows rows, ColumnProfile time, out bool isDated)
    {
        var values = rows.Numbers.Finish().Span;
        var (single, batched) = (Paces(rr, rows, values, 1), Paces(rr, rows, values, Math.Clamp(values.Length / 2, 1, 16)));
        var median = HeartBands.Median(batched);

        // Dropouts make a clock run ahead of the intervals. A column that may be a distance must keep closer.
        var most = time.Name.Role == ColumnRole.Time || time.Shape.IsUnixTime || time.StatedScale is not null ? 20 : 1.5;
        foreach (var scale in (double[])[time.StatedScale ?? 1000, 1000, 1, 1e-3, 1e-6, MsPerDay])
        {
            if (HeartBands.Share(single, 0.98 / scale, 1.02 / scale) >= 0.25 || (median * scale >= 0.6 && median * scale <= most)
                || (time.Shape.Median * scale is >= 1e12 and < 5e12 && time.Name.Role == ColumnRole.Time && values.Length < 3))
            {
                return ToTicks(values, scale, time, out isDated);
            }
        }

        isDated = false;
        return null;
    }

    // Units of the column for each ms of intervals, over stretches of so many rows.
    private static double[] Paces(ReadOnlySpan<double> rr, TableRows rows, ReadOnlySpan<double> values, int stretch)
    {
        List<double> paces = [];
        for (var i = stretch; i < values.Length && paces.Count < 1000; i++)
        {
            double sum = 0;
            foreach (var interval in rr[rows.Rows[i - stretch].End..rows.Rows[i].End])
            {
                sum += interval;
            }

            paces.Add(Math.Abs(values[i] - values[i - stretch]) / sum);
        }

        return [.. paces.Where(double.IsFinite)];
    }

    private static bool IsNewestFirst(long[] ticks)
    {
        int rises = 0, falls = 0;
        for (var i = 1; i < ticks.Length; i++)
        {
            rises += ticks[i] > ticks[i - 1] ? 1 : 0;
            falls += ticks[i] < ticks[i - 1] ? 1 : 0;
        }

        return falls >= 3 && rises <= falls / 10;
    }

    // A stamp that never moves is the time of the export, and harmless. Rows may share a stamp for up to a minute.
    private static bool KeepsPace(ReadOnlySpan<double> rr, long[] stamps)
    {
        double sum = 0, elapsed = 0, coarsest = 0;
        var previous = StampedIntervals.NoStamp;
        for (var i = 0; i < rr.Length; i++)
        {
            sum += Math.Min(rr[i], HeartBands.LongestMs);
            var step = stamps[i] == StampedIntervals.NoStamp || previous == StampedIntervals.NoStamp ? 0 : Math.Max((stamps[i] - previous) / 1e4, 0);
            (elapsed, coarsest) = (elapsed + step, Math.Max(coarsest, step));
            previous = stamps[i] == StampedIntervals.NoStamp ? previous : stamps[i];
        }

        return elapsed == 0 || sum <= (1.8 * elapsed) + (2 * coarsest) + 5000;
    }
}
