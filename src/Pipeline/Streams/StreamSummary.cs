namespace HrvStream.Pipeline;

/// <summary>The headline estimates of the shortest window at one time. An adjusted one is NaN where the result has none.</summary>
internal readonly record struct TrendPoint(DateTime End, float C1, float C2, float C1Adjusted, float C2Adjusted);

/// <summary>A stream at a glance.</summary>
/// <param name="Id">The stream's id.</param>
/// <param name="State">Whether beats are arriving.</param>
/// <param name="LastArrival">When its latest beats arrived.</param>
/// <param name="LastBeat">The time of its latest beat.</param>
/// <param name="HeartRate">Beats a minute, from the median of its last few intervals.</param>
/// <param name="Latest">The latest result of each window, in the plan's order.</param>
/// <param name="WarmUp">For each window, the signal time until it has enough samples; zero if it has, or if its lack of them is not for being new.</param>
/// <param name="Trend">About half an hour of estimates, one a minute, oldest first.</param>
/// <param name="Alerts">The alerts that are raised.</param>
/// <param name="Version">Changes whenever the state, a result or an alert does.</param>
internal sealed record StreamSummary(
    string Id,
    StreamState State,
    DateTimeOffset LastArrival,
    DateTimeOffset LastBeat,
    double? HeartRate,
    IReadOnlyList<HrvResult?> Latest,
    IReadOnlyList<TimeSpan> WarmUp,
    IReadOnlyList<TrendPoint> Trend,
    IReadOnlyList<HrvAlert> Alerts,
    long Version)
{
    public SenderCondition Condition { get; init; }

    /// <summary>Null unless the stream is fed with ECG.</summary>
    public EcgTrace? Ecg { get; init; }

    public StreamStatus Status => Condition.ToStatus(Id, State, LastArrival);
}
