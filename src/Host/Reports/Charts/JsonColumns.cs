using System.Text.Json;
using HrvStream.Pipeline;

namespace HrvStream.Host.Reports.Charts;

/// <summary>Writes chart data as one array for each quantity, which is short and is what the charts take.</summary>
internal static class JsonColumns
{
    /// <summary>Charts count time in Unix milliseconds.</summary>
    public static double Milliseconds(long ticks) => Math.Round((double)ticks / TimeSpan.TicksPerMillisecond);

    public static void WriteColumn<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> rows, Func<T, double?> value, int decimals = 8)
    {
        writer.WriteStartArray(name);
        foreach (var row in rows)
        {
            ResultJson.WriteValue(writer, value(row) is { } number ? Math.Round(number, decimals) : null, rounded: true);
        }

        writer.WriteEndArray();
    }
}
