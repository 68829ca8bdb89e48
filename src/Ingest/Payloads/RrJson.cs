using System.Globalization;
using System.Text.Json;
using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>Reads the JSON forms of an <c>rr</c> message. Each method returns the error, or null.</summary>
internal static class RrJson
{
    private const string TimeForms = "Send Unix milliseconds as a number (1700000000123) or ISO 8601 as text (2026-03-01T09:30:00Z).";

    [Flags]
    private enum Field
    {
        Unknown = 0,
        Rr = 1,
        T = 2,
        Seq = 4,
        Unit = 8,
    }

    public static string? Read(ReadOnlySpan<byte> json, ref RrFields fields)
    {
        var reader = new Utf8JsonReader(json);
        try
        {
            reader.Read();
            var error = reader.TokenType == JsonTokenType.StartObject ? ReadObject(ref reader, ref fields) : ReadIntervals(ref reader, ref fields);
            if (error is null)
            {
                // Throws if anything follows the value.
                reader.Read();
            }

            return error;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            // The second kind is how the reader reports a string that is not valid Unicode.
            return $"The message is malformed JSON after byte {reader.BytesConsumed}.";
        }
    }

    private static string? ReadObject(ref Utf8JsonReader reader, ref RrFields fields)
    {
        var seen = Field.Unknown;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var field = reader.ValueTextEquals("rr"u8) ? Field.Rr
                : reader.ValueTextEquals("t"u8) ? Field.T
                : reader.ValueTextEquals("seq"u8) ? Field.Seq
                : reader.ValueTextEquals("unit"u8) ? Field.Unit
                : Field.Unknown;
            if ((seen & field) != 0)
            {
                return $"The message has the field {Excerpt.Of(reader.ValueSpan)} twice.";
            }

            seen |= field;
            reader.Read();
            var error = field switch
            {
                Field.Rr => ReadIntervals(ref reader, ref fields),
                _ when reader.TokenType == JsonTokenType.Null => null,
                Field.T => ReadTime(ref reader, ref fields),
                Field.Seq => ReadSequence(ref reader, ref fields),
                Field.Unit => ReadUnit(ref reader, ref fields),
                _ => null,
            };
            if (error is not null)
            {
                return error;
            }

            reader.Skip();
        }

        return (seen & Field.Rr) != 0 ? null : "The message has no \"rr\" field. Send intervals such as {\"rr\":[812,790]}.";
    }

    private static string? ReadIntervals(ref Utf8JsonReader reader, ref RrFields fields)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            return ReadInterval(ref reader, ref fields);
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (ReadInterval(ref reader, ref fields) is { } error)
            {
                return error;
            }
        }

        return null;
    }

    private static string? ReadInterval(ref Utf8JsonReader reader, ref RrFields fields)
    {
        var found = reader.TokenType switch
        {
            JsonTokenType.Number => null,
            JsonTokenType.String => "text in quotes",
            JsonTokenType.Null => "null",
            JsonTokenType.StartArray => "a list inside a list",
            JsonTokenType.StartObject => "an object",
            _ => "true or false",
        };
        return found is null
            ? fields.Add(reader.TryGetDouble(out var value) ? value : double.PositiveInfinity)
            : $"\"rr\" must be a number or a list of numbers, but holds {found}.";
    }

    private static string? ReadTime(ref Utf8JsonReader reader, ref RrFields fields)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            // A double would lose the last digits of a fractional Unix time.
            var ms = reader.TryGetDecimal(out var exact) ? exact : decimal.MaxValue;
            var wrongUnit = ms switch
            {
                >= 1e9m and < 1e10m => "seconds",
                >= 1e14m and < 1e17m => "microseconds",
                >= 1e17m and < 1e20m => "nanoseconds",
                _ => null,
            };
            if (wrongUnit is not null)
            {
                return $"\"t\" seems to be in {wrongUnit}. {TimeForms}";
            }

            fields.Time = ms is >= 0 and < 1e14m ? (long)decimal.Round(ms * TimeSpan.TicksPerMillisecond) : -1;
        }
        else if (reader.TokenType == JsonTokenType.String
            && reader.GetString() is [_, _, _, _, '-', _, _, '-', _, _, 'T' or 't' or ' ', _, ..] text
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            fields.Time = BeatTime.FromDate(date);
        }
        else
        {
            return $"\"t\" is not a time. {TimeForms}";
        }

        return fields.Time >= 0 ? null : $"\"t\" is before 1970 or out of range. {TimeForms}";
    }

    private static string? ReadSequence(ref Utf8JsonReader reader, ref RrFields fields)
    {
        if (reader.TokenType != JsonTokenType.Number || !reader.TryGetDecimal(out var number) || !decimal.IsInteger(number) || number is < 0 or > long.MaxValue)
        {
            return "\"seq\" must be a whole number, zero or more.";
        }

        fields.Sequence = (long)number;
        return null;
    }

    private static string? ReadUnit(ref Utf8JsonReader reader, ref RrFields fields)
    {
        var isText = reader.TokenType == JsonTokenType.String;
        fields.Unit = isText && reader.ValueTextEquals("s"u8) ? IntervalUnit.Seconds : IntervalUnit.Milliseconds;
        return fields.Unit == IntervalUnit.Seconds || (isText && reader.ValueTextEquals("ms"u8)) ? null : "\"unit\" must be \"ms\" or \"s\".";
    }
}
