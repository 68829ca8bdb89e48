using HrvStream.MfEngine;
using HrvStream.Preprocess;
using MathNet.Numerics.Statistics;

namespace HrvStream.Bench.Cleaning;

/// <summary>How far c1 and c2 (p = 1, scales 3–8) move when faults are put into clean half-hours.</summary>
/// <param name="HalfHours">How many were tried.</param>
/// <param name="C1">The median absolute change in c1.</param>
/// <param name="C2">The median absolute change in c2.</param>
internal readonly record struct InjectionStudy(int HalfHours, double C1, double C2)
{
    private const long HalfHour = 30 * TimeSpan.TicksPerMinute;

    private static readonly AnalysisOptions Options = new() { P = [1] };

    /// <summary>Compares each half-hour in which every interval is normal with a spoiled copy, cleaned as <paramref name="cleaning"/> says.</summary>
    public static InjectionStudy Run(IEnumerable<ReadOnlyMemory<Beat>> records, CleaningOptions cleaning)
    {
        var random = new Random(1);
        var changes = new List<(double C1, double C2)>();
        foreach (var halfHour in records.SelectMany(record => Stages.Clean(record.Span).GroupBy(beat => beat.Time / HalfHour)))
        {
            if (halfHour.All(beat => beat.Label == BeatLabel.Normal) && halfHour.Last().Time - halfHour.First().Start > 0.99 * HalfHour)
            {
                var spoiled = Stages.Beats(Spoil([.. halfHour.Select(beat => beat.Rr)], random), halfHour.First().Start);
                var before = Stages.Analyze(halfHour, Options).Estimates[0];
                var after = Stages.Analyze(Stages.Clean(spoiled, cleaning), Options).Estimates[0];
                changes.Add((Math.Abs(after.C1 - before.C1), Math.Abs(after.C2 - before.C2)));
            }
        }

        return new InjectionStudy(changes.Count, changes.Select(change => change.C1).Median(), changes.Select(change => change.C2).Median());
    }

    /// <summary>Makes 1% of beats premature by 20–40% with a full pause, drops 0.5%, and adds 0.5% anywhere in the middle 60% of an interval.</summary>
    private static IEnumerable<double> Spoil(double[] intervals, Random random)
    {
        for (var i = 0; i < intervals.Length; i++)
        {
            var (rr, draw, size) = (intervals[i], i + 1 < intervals.Length ? random.NextDouble() : 1, random.NextDouble());
            if (draw < 0.01)
            {
                var early = rr * (0.2 + (0.2 * size));
                yield return rr - early;
                yield return intervals[++i] + early;
            }
            else if (draw < 0.015)
            {
                yield return rr + intervals[++i];
            }
            else if (draw < 0.02)
            {
                yield return rr * (0.2 + (0.6 * size));
                yield return rr * (0.8 - (0.6 * size));
            }
            else
            {
                yield return rr;
            }
        }
    }
}
