using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.Json;

namespace HrvStream.Ingest;

/// <summary>Decodes the payload of an <c>ecg</c> message: <c>{"fs":250,"samples":[12,15,null],"t":1700000000123,"seq":17}</c>.</summary>
/// <remarks>Each method that reads returns the error, or null.</remarks>
internal sealed class EcgPayload
{
    private const string Example = "Send a block such as {\"fs\":250,\"samples\":[12,15,11]}.";

    private List<float>? _samples;
    private double? _rate;
    private MessageHeading _heading;

    /// <summary>Decodes a whole message, or refuses all of it with a sentence that names the cause.</summary>
    public static bool TryParse(ReadOnlySpan<byte> payload, [NotNullWhen(true)] out EcgMessage? message, [NotNullWhen(false)] out string? error)
    {
        var fields = new EcgPayload();
        message = null;
        error = fields.Read(PayloadText.Trim(payload));
        if (error is not null)
        {
            return false;
        }

        if (fields is not { _samples: { } samples, _rate: { } rate })
        {
            error = $"The message has no \"{(fields._samples is null ? "samples" : "fs")}\" field. {Example}";
            return false;
        }

        message = new EcgMessage(samples.ToArray(), rate, fields._heading.Time, fields._heading.Sequence) { Reset = fields._heading.Reset };
        return true;
    }

    private static double? ReadSample(ref Utf8JsonReader reader) => reader.TokenType switch
    {
        JsonTokenType.Number => reader.TryGetInt32(out var whole) ? whole : reader.TryGetDouble(out var value) ? value : double.PositiveInfinity,
        JsonTokenType.Null => double.NaN,
        JsonTokenType.String when double.TryParse(reader.GetString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var quoted) => quoted,
        _ => null,
    };

    private string? Read(ReadOnlySpan<byte> json)
    {
        if (json is not [(byte)'{', ..])
        {
            return $"An ECG message is a JSON object in UTF-8. {Example}";
        }

        var reader = new Utf8JsonReader(json);
        try
        {
            reader.Read();
            var error = ReadObject(ref reader);
            if (error is null)
            {
                // Throws if anything follows the object.
                reader.Read();
            }

            return error;
        }
        catch (Exception e) when (PayloadText.IsMalformedJson(e))
        {
            return PayloadText.Malformed(reader);
        }
    }

    private string? ReadObject(ref Utf8JsonReader reader)
    {
        string? error = null;
        while (error is null && _heading.MoveToOwnField(ref reader, MessageField.Fs | MessageField.Samples, out var field, out error))
        {
            error = field == MessageField.Fs ? ReadRate(ref reader) : ReadSamples(ref reader);
        }

        return error;
    }

    private string? ReadRate(ref Utf8JsonReader reader)
    {
        _rate = (double?)MessageHeading.ReadNumber(ref reader);
        return _rate is null ? "\"fs\" must be a number: the samples in a second." : null;
    }

    private string? ReadSamples(ref Utf8JsonReader reader)
    {
        const string Form = "\"samples\" must be a list of numbers from one lead, with null for a missing one.";
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            return Form;
        }

        _samples = new List<float>(256);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (ReadSample(ref reader) is not { } sample)
            {
                return $"Sample {_samples.Count + 1} is no number. {Form}";
            }

            _samples.Add((float)sample);
        }

        return null;
    }
}
