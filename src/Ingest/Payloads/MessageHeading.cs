using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>Walks over the fields of a JSON message, and keeps those that every kind may have: <c>t</c>, <c>seq</c> and <c>reset</c>.</summary>
/// <remarks>Each method that reads a field returns the error, or null.</remarks>
internal struct MessageHeading
{
    // As milliseconds these would be days in 1970; as seconds they are the years 2001 to 2286.
    private const decimal FewestUnixSeconds = 1e9m;
    private const decimal MostUnixSeconds = 1e10m;

    private const string TimeForms = "Send Unix milliseconds (1700000000123), Unix seconds (1700000000.123) or ISO 8601 (2026-03-01T09:30:00Z).";

    private MessageField _seen;

    /// <summary>In ticks since the Unix epoch.</summary>
    public long? Time { get; private set; }

    public long? Sequence { get; private set; }

    public bool Reset { get; private set; }

    /// <summary>A number, in quotes or not. A double would lose the last digits of a fractional Unix time.</summary>
    public static decimal? ReadNumber(ref Utf8JsonReader reader)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            // Most are whole, and those are quicker to read as such.
            return reader.TryGetInt64(out var whole) ? whole : reader.TryGetDecimal(out var number) ? number : decimal.MaxValue;
        }

        var text = reader.TokenType == JsonTokenType.String ? reader.GetString() : null;
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var quoted) ? quoted : null;
    }

    /// <summary>Whether the message has had a field so far, even as null.</summary>
    public readonly bool Has(MessageField field) => (_seen & field) != 0;

    /// <summary>Reads on to the value of a field that the caller reads itself. Fields that are unknown or null are passed over.</summary>
    /// <param name="reader">At the start of the object, or the end of a value in it.</param>
    /// <param name="own">The caller's fields.</param>
    /// <param name="field">The one of them that was reached.</param>
    /// <param name="error">What is wrong with a field on the way.</param>
    /// <returns>False at the end of the object, or at an error.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveToOwnField(ref Utf8JsonReader reader, MessageField own, out MessageField field, out string? error)
    {
        field = MessageField.Unknown;
        error = null;
        while (error is null && reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            field = FieldNamed(ref reader, own);
            if (Has(field))
            {
                error = $"The message has the field {Excerpt.Of(reader.ValueSpan)} twice.";
                return false;
            }

            _seen |= field;
            reader.Read();
            switch (reader.TokenType == JsonTokenType.Null ? MessageField.Unknown : field)
            {
                case MessageField.Unknown:
                    reader.Skip();
                    break;
                case MessageField.T:
                    error = ReadTime(ref reader);
                    break;
                case MessageField.Seq:
                    error = ReadSequence(ref reader);
                    break;
                case MessageField.Reset:
                    error = ReadReset(ref reader);
                    break;
                default:
                    return true;
            }
        }

        return false;
    }

    // The fields of another kind of message count as unknown. Inlined, the tests of a constant "own" cost nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static MessageField FieldNamed(ref Utf8JsonReader reader, MessageField own) =>
        (own & MessageField.Rr) != 0 && reader.ValueTextEquals("rr"u8) ? MessageField.Rr
        : reader.ValueTextEquals("t"u8) ? MessageField.T
        : reader.ValueTextEquals("seq"u8) ? MessageField.Seq
        : (own & MessageField.Unit) != 0 && reader.ValueTextEquals("unit"u8) ? MessageField.Unit
        : (own & MessageField.Fs) != 0 && reader.ValueTextEquals("fs"u8) ? MessageField.Fs
        : (own & MessageField.Samples) != 0 && reader.ValueTextEquals("samples"u8) ? MessageField.Samples
        : reader.ValueTextEquals("reset"u8) ? MessageField.Reset
        : MessageField.Unknown;

    private string? ReadTime(ref Utf8JsonReader reader)
    {
        if (ReadNumber(ref reader) is { } number)
        {
            var wrongUnit = number switch
            {
                >= 1e14m and < 1e17m => "microseconds",
                >= 1e17m and < 1e20m => "nanoseconds",
                _ => null,
            };
            if (wrongUnit is not null)
            {
                return $"\"t\" seems to be in {wrongUnit}. {TimeForms}";
            }

            var ms = number is >= FewestUnixSeconds and < MostUnixSeconds ? number * 1000 : number;
            Time = ms is >= 0 and < 1e14m ? (long)decimal.Round(ms * TimeSpan.TicksPerMillisecond) : -1;
        }
        else if (reader.TokenType == JsonTokenType.String
            && reader.GetString() is [_, _, _, _, '-', _, _, '-', _, _, 'T' or 't' or ' ', _, ..] text
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            Time = BeatTime.FromDate(date);
        }
        else
        {
            return $"\"t\" is not a time. {TimeForms}";
        }

        return Time >= 0 ? null : $"\"t\" is before 1970 or out of range. {TimeForms}";
    }

    private string? ReadSequence(ref Utf8JsonReader reader)
    {
        if (ReadNumber(ref reader) is not { } number || !decimal.IsInteger(number) || number is < 0 or > long.MaxValue)
        {
            return "\"seq\" must be a whole number, zero or more.";
        }

        Sequence = (long)number;
        return null;
    }

    private string? ReadReset(ref Utf8JsonReader reader)
    {
        Reset = reader.TokenType == JsonTokenType.True;
        return Reset || reader.TokenType == JsonTokenType.False ? null : "\"reset\" must be true or false.";
    }
}
