namespace HrvStream.Ingest;

/// <summary>A unit typed beside a number.</summary>
internal enum CellUnit : byte
{
    None,
    Milliseconds,
    Seconds,
    Bpm,
}
