namespace HrvStream.Ingest;

/// <summary>The fields of the JSON messages.</summary>
[Flags]
internal enum MessageField
{
    Unknown = 0,
    T = 1,
    Seq = 2,
    Reset = 4,
    Rr = 8,
    Unit = 16,
    Fs = 32,
    Samples = 64,
}
