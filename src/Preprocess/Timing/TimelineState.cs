namespace HrvStream.Preprocess;

/// <summary>What a timeline remembers of the last message that it took.</summary>
/// <param name="End">The time of the latest beat.</param>
/// <param name="Stamp">The latest <c>t</c>.</param>
/// <param name="Sequence">The last <c>seq</c>.</param>
/// <param name="SequenceFingerprint">That message's <c>seq</c> and intervals.</param>
/// <param name="LastRr">The latest interval.</param>
/// <param name="ExactRun">How many stamps in a row, up to two, fell on their beat.</param>
/// <param name="Interrupted">Whether the sender said that it lost the signal since.</param>
internal readonly record struct TimelineState(
    long? End, long? Stamp, long? Sequence, uint SequenceFingerprint, double LastRr, byte ExactRun, bool Interrupted);
