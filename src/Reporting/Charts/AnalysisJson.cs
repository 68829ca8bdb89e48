using System.Text.Json;
using HrvStream.MfEngine;
using HrvStream.Pipeline;
using HrvStream.Reporting.Formats;

namespace HrvStream.Reporting.Charts;

/// <summary>Writes one result with its spectra, or nulls where there is none.</summary>
internal static class AnalysisJson
{
    public static void WriteProperties(Utf8JsonWriter writer, HrvResult? result, SpectrumAnalysis? spectrum)
    {
        if (result is null || spectrum is null)
        {
            writer.WriteNull("result");
            writer.WriteNull("spectrum");
            return;
        }

        writer.WritePropertyName("result");
        ResultJson.Write(writer, result);
        writer.WriteStartObject("spectrum");
        SpectrumJson.WriteProperties(writer, spectrum, rounded: true);
        writer.WriteEndObject();
    }
}
