namespace HrvStream.MfEngine;

/// <summary>One window of a sliding analysis.</summary>
/// <param name="Length">Its length in samples.</param>
/// <param name="Scales">The scales that its slopes are fitted over.</param>
/// <param name="Blocks">The number of time blocks behind its confidence intervals.</param>
public sealed record SlidingWindow(int Length, ScaleRange Scales, int Blocks);
