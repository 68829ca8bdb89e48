using System.Globalization;
using System.Text.Json;

namespace HrvStream.Ingest;

/// <summary>Reads the JSON forms of an <c>rr</c> message. Each method returns the error, or null.</summary>
internal static class RrJson
{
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
        catch (Exception e) when (PayloadText.IsMalformedJson(e))
        {
            return PayloadText.Malformed(reader);
        }
    }

    private static string? ReadObject(ref Utf8JsonReader reader, ref RrFields fields)
    {
        string? error = null;
        while (error is null && fields.Heading.MoveToOwnField(ref reader, MessageField.Rr | MessageField.Unit, out var field, out error))
        {
            error = field == MessageField.Rr ? ReadIntervals(ref reader, ref fields) : ReadUnit(ref reader, ref fields);
        }

        var isComplete = fields.Heading.Has(MessageField.Rr) || fields.Heading.Reset;
        return error ?? (isComplete ? null : "The message has no \"rr\" field. Send intervals such as {\"rr\":[812,790]}.");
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
        if (reader.TokenType == JsonTokenType.Number)
        {
            return fields.Add(reader.TryGetDouble(out var value) ? value : double.PositiveInfinity);
        }

        if (reader.TokenType == JsonTokenType.String && double.TryParse(reader.GetString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var quoted))
        {
            return fields.Add(quoted);
        }

        var found = reader.TokenType switch
        {
            JsonTokenType.String => $"the text {Excerpt.Of(reader.ValueSpan)}",
            JsonTokenType.Null => "null",
            JsonTokenType.StartArray => "a list inside a list",
            JsonTokenType.StartObject => "an object",
            _ => "true or false",
        };
        return $"\"rr\" must be a number or a list of numbers, but holds {found}.";
    }

    private static string? ReadUnit(ref Utf8JsonReader reader, ref RrFields fields)
    {
        var unit = reader.TokenType == JsonTokenType.String ? reader.GetString() : null;
        fields.Unit = unit == "s" ? IntervalUnit.Seconds : IntervalUnit.Milliseconds;
        fields.IsBluetoothUnit = unit == "1/1024";
        return unit is "ms" or "s" or "1/1024" ? null : "\"unit\" must be \"ms\", \"s\" or \"1/1024\".";
    }
}
