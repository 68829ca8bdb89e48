using static System.FormattableString;

namespace HrvStream.MfEngine;

/// <summary>The analyses that have no estimates, each with a reason that says what would work.</summary>
internal static class Shortfall
{
    /// <summary>The samples, without a hole, that give a scale its four leaders, from a start on the absolute grid.</summary>
    public static long SamplesNeeded(FilterBank bank, int j, long start) => (-start & ((1L << j) - 1)) + bank.Support(j) + ((Limits.MinLeaders + 1L) << j);

    /// <summary>The coarsest scale that has enough leaders in an unbroken stretch, or 0.</summary>
    public static int CoarsestWithin(FilterBank bank, long start, long length)
    {
        var j = 0;
        while (j < ScaleRange.Coarsest && SamplesNeeded(bank, j + 1, start) <= length)
        {
            j++;
        }

        return j;
    }

    /// <summary>Too few leaders at the last scale. <paramref name="need"/> is the amount of data that would give enough.</summary>
    public static Analysis Insufficient(ScaleRange scales, long samples, int leaders, int coarsest, string need) => Without(
        AnalysisStatus.Insufficient,
        scales,
        samples,
        Invariant($"Too short for scales {scales}: scale {scales.Last} has {leaders} of the {Limits.MinLeaders} leaders it needs. ")
            + $"That takes {need} without a gap{Alternative(scales, coarsest)}.");

    /// <summary>Too few leaders once flat stretches are left out, in a signal that mostly varies.</summary>
    public static Analysis Interrupted(ScaleRange scales, long samples) => Without(
        AnalysisStatus.Insufficient, scales, samples, $"Too few leaders for scales {scales} lie between the flat stretches; finer scales or a longer signal would work.");

    public static Analysis Flat(ScaleRange scales, long samples) => Without(
        AnalysisStatus.Flat, scales, samples, $"The signal is flat: too little of it varies at scales {scales}, as with a fixed pacemaker or a stuck sensor.");

    public static Analysis OutOfRange(ScaleRange scales, long samples) => Without(
        AnalysisStatus.Insufficient, scales, samples, "The samples are too large or too small to raise to this p; any unit that keeps them between 1e-25 and 1e25 would work.");

    /// <summary>The end of a sentence that names scales that would work, if there are any.</summary>
    public static string Alternative(ScaleRange scales, int coarsest) =>
        coarsest < 2 ? "" : $"; scales {new ScaleRange(coarsest > scales.First ? scales.First : Math.Max(1, coarsest - 2), coarsest)} would work";

    private static Analysis Without(AnalysisStatus status, ScaleRange scales, long samples, string reason) =>
        new() { Status = status, Scales = scales, SampleCount = samples, Reason = reason };
}
