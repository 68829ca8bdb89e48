using System.Text;

namespace HrvStream.Ingest;

/// <summary>What shells and editors add around a text payload.</summary>
internal static class PayloadText
{
    /// <summary>Drops a byte-order mark, white space, and the terminator that C firmware often sends along.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> payload)
    {
        payload = (payload.StartsWith("\uFEFF"u8) ? payload[3..] : payload).TrimEnd((byte)0);
        return payload[Ascii.Trim(payload)];
    }
}
