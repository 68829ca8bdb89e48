using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Writes results in the JSON form of the MQTT messages and of <c>analyze</c>.</summary>
public static class ResultJson
{
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _buffer;

    /// <summary>The result as one line of JSON, at full precision.</summary>
    public static string ToJson(this HrvResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var buffer = new ArrayBufferWriter<byte>();
        Write(buffer, result, rounded: false);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>Writes a result as a value within other JSON, rounded as messages are.</summary>
    internal static void Write(Utf8JsonWriter writer, HrvResult result) => writer.WriteRawValue(Rounded(result, writer.Options.Encoder), skipInputValidation: true);

    /// <summary>The result as a message has it, in a buffer that this thread's next call overwrites.</summary>
    internal static ReadOnlySpan<byte> Rounded(HrvResult result, JavaScriptEncoder? encoder)
    {
        var buffer = _buffer ??= new ArrayBufferWriter<byte>();
        buffer.ResetWrittenCount();
        Write(buffer, result, rounded: true, encoder);
        return buffer.WrittenSpan;
    }

    /// <param name="output">Where it goes.</param>
    /// <param name="result">The result.</param>
    /// <param name="rounded">Messages are rounded to eight decimals.</param>
    /// <param name="encoder">What is escaped in its texts; by default, all that could harm a page.</param>
    /// <param name="more">Further properties, as a JSON object.</param>
    internal static void Write(IBufferWriter<byte> output, HrvResult result, bool rounded, JavaScriptEncoder? encoder = null, ReadOnlySpan<byte> more = default)
    {
        var json = new JsonText(output, rounded, encoder);
        json.Text("{\"schema\":1,\"stream\":"u8, result.Stream);
        json.Text(",\"window\":"u8, result.Window);
        json.Time(",\"start\":"u8, result.Start);
        json.Time(",\"end\":"u8, result.End);
        json.Text(",\"status\":"u8, Name(result.Status));
        if (result.Reason is not null)
        {
            json.Text(",\"reason\":"u8, result.Reason);
        }

        json.Integer(",\"scales\":["u8, result.Scales.First);
        json.Integer(","u8, result.Scales.Last);
        WriteP(ref json, "],\"p\":"u8, result.P);
        json.Number(",\"c1\":"u8, result.C1);
        json.Number(",\"c2\":"u8, result.C2);
        json.Number(",\"c3\":"u8, result.C3);
        json.Number(",\"c1Adjusted\":"u8, result.C1Adjusted);
        json.Number(",\"c2Adjusted\":"u8, result.C2Adjusted);
        WriteEstimates(ref json, result.Estimates);
        json.Integer(",\"quality\":{\"beats\":"u8, result.Quality.Beats);
        json.Number(",\"corrected\":"u8, result.Quality.Corrected);
        json.Number(",\"coverage\":"u8, result.Quality.Coverage);
        json.Raw("}"u8);
        WriteIndices(ref json, result.Hrv);
        WriteBands(ref json, result.Bands);
        if (more.Length > "{}".Length)
        {
            json.Raw(","u8);
            json.Raw(more[1..^1]);
        }

        json.Raw("}"u8);
        json.Flush();
    }

    internal static string Name(ResultStatus status) => status switch
    {
        ResultStatus.Ok => "ok",
        ResultStatus.Noisy => "noisy",
        ResultStatus.Insufficient => "insufficient",
        _ => "flat",
    };

    internal static void WriteP(Utf8JsonWriter writer, double p, bool rounded)
    {
        if (double.IsPositiveInfinity(p))
        {
            writer.WriteString("p"u8, "inf"u8);
        }
        else
        {
            WriteNumber(writer, "p"u8, p, rounded);
        }
    }

    internal static void WriteNumber(Utf8JsonWriter writer, ReadOnlySpan<byte> name, double? value, bool rounded)
    {
        writer.WritePropertyName(name);
        WriteValue(writer, value, rounded);
    }

    /// <summary>Writes a number, or null for one that is missing or not finite.</summary>
    internal static void WriteValue(Utf8JsonWriter writer, double? value, bool rounded)
    {
        Span<byte> text = stackalloc byte[JsonNumber.LongestBytes];
        writer.WriteRawValue(text[..JsonNumber.Format(value, rounded, text)], skipInputValidation: true);
    }

    private static void WriteP(ref JsonText json, ReadOnlySpan<byte> before, double p)
    {
        if (double.IsPositiveInfinity(p))
        {
            json.Text(before, "inf");
        }
        else
        {
            json.Number(before, p);
        }
    }

    private static void WriteEstimates(ref JsonText json, IReadOnlyList<Estimate> estimates)
    {
        json.Raw(",\"estimates\":"u8);
        for (var i = 0; i < estimates.Count; i++)
        {
            var estimate = estimates[i];
            WriteP(ref json, i == 0 ? "[{\"p\":"u8 : "},{\"p\":"u8, estimate.P);
            json.Number(",\"eta\":"u8, estimate.Eta);
            json.Raw(",\"regular\":"u8);
            json.Raw(estimate.Regular switch { true => "true"u8, false => "false"u8, null => "null"u8 });
            json.Number(",\"c1\":"u8, estimate.C1);
            json.Number(",\"c1Uncorrected\":"u8, estimate.C1Uncorrected);
            json.Number(",\"c2\":"u8, estimate.C2);
            json.Number(",\"c3\":"u8, estimate.C3);
            json.Number(",\"c4\":"u8, estimate.C4);
            WriteInterval(ref json, ",\"c1Interval\":"u8, estimate.C1Interval);
            WriteInterval(ref json, ",\"c2Interval\":"u8, estimate.C2Interval);
            json.Number(",\"c1Adjusted\":"u8, estimate.C1Adjusted);
            json.Number(",\"c2Adjusted\":"u8, estimate.C2Adjusted);
            WriteInterval(ref json, ",\"c1AdjustedInterval\":"u8, estimate.C1AdjustedInterval);
            WriteInterval(ref json, ",\"c2AdjustedInterval\":"u8, estimate.C2AdjustedInterval);
        }

        json.Raw(estimates.Count == 0 ? "null"u8 : "}]"u8);
    }

    private static void WriteInterval(ref JsonText json, ReadOnlySpan<byte> before, ConfidenceInterval? interval)
    {
        if (interval is var (low, high))
        {
            json.Pair(before, low, high);
        }
        else
        {
            json.Null(before);
        }
    }

    private static void WriteIndices(ref JsonText json, HrvIndices? hrv)
    {
        if (hrv is null)
        {
            json.Null(",\"hrv\":"u8);
            return;
        }

        json.Number(",\"hrv\":{\"meanHr\":"u8, hrv.MeanHr);
        json.Number(",\"sdnn\":"u8, hrv.Sdnn);
        json.Number(",\"rmssd\":"u8, hrv.Rmssd);
        json.Number(",\"pnn50\":"u8, hrv.Pnn50);
        json.Number(",\"lf\":"u8, hrv.Lf);
        json.Number(",\"hf\":"u8, hrv.Hf);
        json.Number(",\"lfHf\":"u8, hrv.LfHf);
        json.Number(",\"sd1\":"u8, hrv.Sd1);
        json.Number(",\"sd2\":"u8, hrv.Sd2);
        json.Number(",\"dfaAlpha1\":"u8, hrv.DfaAlpha1);
        json.Number(",\"vlf\":"u8, hrv.Vlf);
        json.Number(",\"totalPower\":"u8, hrv.TotalPower);
        json.Number(",\"lfNu\":"u8, hrv.LfNu);
        json.Number(",\"hfNu\":"u8, hrv.HfNu);
        json.Raw("}"u8);
    }

    private static void WriteBands(ref JsonText json, FrequencyBands? bands)
    {
        if (bands is null)
        {
            json.Null(",\"bands\":"u8);
            return;
        }

        json.Pair(",\"bands\":{\"vlf\":"u8, bands.Vlf.FromHz, bands.Vlf.ToHz);
        json.Pair(",\"lf\":"u8, bands.Lf.FromHz, bands.Lf.ToHz);
        json.Pair(",\"hf\":"u8, bands.Hf.FromHz, bands.Hf.ToHz);
        json.Raw("}"u8);
    }
}
