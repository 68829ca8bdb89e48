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
    public static Analysis Insufficient(ScaleRange scales, long samples, int leaders, int coarsest, string need) => new()
    {
        Status = AnalysisStatus.Insufficient,
        Scales = scales,
        SampleCount = samples,
        Reason = Invariant($"Too short for scales {scales}: scale {scales.Last} has {leaders} of the {Limits.MinLeaders} leaders it needs. ")
            + $"That takes {need} without a gap{Alternative(scales, coarsest)}.",
    };

    public static Analysis Flat(ScaleRange scales, long samples) => new()
    {
        Status = AnalysisStatus.Flat,
        Scales = scales,
        SampleCount = samples,
        Reason = $"The signal is flat: too little of it varies at scales {scales}, as with a fixed pacemaker or a stuck sensor.",
    };

    /// <summary>The end of a sentence that names scales that would work, if there are any.</summary>
    public static string Alternative(ScaleRange scales, int coarsest) =>
        coarsest < 2 ? "" : $"; scales {new ScaleRange(coarsest > scales.First ? scales.First : Math.Max(1, coarsest - 2), coarsest)} would work";
}
