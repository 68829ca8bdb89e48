using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;

namespace HrvStream.Ingest;

/// <summary>Decodes a Bluetooth Heart Rate Measurement (0x2A37) value, given as bytes or as hex text.</summary>
public static class BlePayload
{
    // The longest value that a Bluetooth attribute can have.
    private const int MaxBytes = 512;

    private const int WideRate = 0x01;
    private const int ContactDetected = 0x02;
    private const int ContactSupported = 0x04;
    private const int HasEnergy = 0x08;
    private const int HasIntervals = 0x10;

    private static readonly SearchValues<byte> Printable =
        SearchValues.Create([.. "\t\r\n"u8, .. Enumerable.Range(' ', 95).Select(c => (byte)c)]);

    /// <summary>Decodes a whole value, or refuses all of it with a sentence that names the cause.</summary>
    public static bool TryParse(ReadOnlySpan<byte> payload, out BeatMessage message, [NotNullWhen(false)] out string? error)
    {
        message = default;
        if (IsText(payload))
        {
            Span<byte> bytes = stackalloc byte[MaxBytes + 1];
            error = FromHex(PayloadText.Trim(payload), bytes, out var length) ?? Decode(bytes[..length], out message);
        }
        else
        {
            error = Decode(payload, out message);
        }

        return error is null;
    }

    // A flags byte is under 0x20. Those that equal a tab or a line end announce values of at most five bytes.
    private static bool IsText(ReadOnlySpan<byte> payload) =>
        payload is [>= 0x20, ..] or [9 or 10 or 13, _, _, _, _, _, ..] && !PayloadText.Trim(payload).ContainsAnyExcept(Printable);

    private static string? FromHex(ReadOnlySpan<byte> text, Span<byte> bytes, out int length)
    {
        length = 0;

        // nRF Connect shows values as "(0x) 16-48-34-03".
        text = text.StartsWith("(0x)"u8) ? text[4..] : text;
        foreach (var range in text.SplitAny(" \t\r\n-:,\"<>"u8))
        {
            var token = text[range];
            var prefixed = token is [(byte)'0', (byte)'x' or (byte)'X', _, ..];
            ReadOnlySpan<byte> digits = !prefixed ? token : token.Length == 3 ? new[] { (byte)'0', token[2] } : token[2..];
            var status = Convert.FromHexString(digits, bytes[length..], out _, out var written);
            length += written;
            if (status == OperationStatus.DestinationTooSmall)
            {
                length = bytes.Length;
                break;
            }

            if (status != OperationStatus.Done)
            {
                return $"{Excerpt.Of(token)} is not hex text with two digits a byte. Send the 0x2A37 value as bytes, or as text such as 16 48 34 03.";
            }
        }

        return null;
    }

    private static string? Decode(ReadOnlySpan<byte> value, out BeatMessage message)
    {
        message = default;
        if (value.IsEmpty || value.Length > MaxBytes)
        {
            return value.IsEmpty ? "The Bluetooth value is empty." : $"The Bluetooth value is longer than {MaxBytes} bytes.";
        }

        var flags = value[0];
        var header = ((flags & WideRate) != 0 ? 3 : 2) + ((flags & HasEnergy) != 0 ? 2 : 0);
        if (value.Length < header)
        {
            return $"The Bluetooth value is truncated: its flags announce at least {header} bytes, but it has {value.Length}.";
        }

        var intervals = (flags & HasIntervals) != 0 ? value[header..] : [];
        if (intervals.Length % 2 != 0)
        {
            return "The Bluetooth value is truncated in the middle of an interval.";
        }

        // Straps go on sending stale or invented intervals for a few seconds after they come off.
        if ((flags & (ContactSupported | ContactDetected)) == ContactSupported)
        {
            message = new BeatMessage(default, ContactLost: true);
            return null;
        }

        var rr = new double[intervals.Length / 2];
        for (var i = 0; i < rr.Length; i++)
        {
            rr[i] = BinaryPrimitives.ReadUInt16LittleEndian(intervals[(2 * i)..]) * 1000.0 / 1024;
            if (rr[i] == 0)
            {
                return $"Interval {i + 1} of the Bluetooth value is zero.";
            }
        }

        message = new BeatMessage(rr);
        return null;
    }
}
