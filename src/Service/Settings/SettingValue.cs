using System.Globalization;
using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Service.Settings;

/// <summary>Reads the text of one setting.</summary>
internal static class SettingValue
{
    private const string DurationForm = "a duration such as 30s, 5min, 12h, 30d, 6mo or 00:05:00";

    public static bool IsScalar(Type type) => type == typeof(string) || type.IsValueType;

    /// <summary>The value, or null and what was expected.</summary>
    public static (object? Value, string Expected) Parse(string text, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum)
        {
            var names = Enum.GetNames(type);
            var name = Array.Find(names, name => name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
            return (name is null ? null : Enum.Parse(type, name), $"one of {string.Join(", ", names)}");
        }

        return type switch
        {
            _ when type == typeof(string) => (text, "text"),
            _ when type == typeof(bool) => (bool.TryParse(text, out var flag) ? flag : null, "true or false"),
            _ when type == typeof(int) => (int.TryParse(text, CultureInfo.InvariantCulture, out var whole) ? whole : null, "a whole number"),
            _ when type == typeof(double) => (ParseNumber(text), "a number"),
            _ when type == typeof(TimeSpan) => (ParseDuration(text), DurationForm),
            _ when type == typeof(ByteSize) => (ByteSize.Parse(text), ByteSize.Form),
            _ when type == typeof(DateTimeOffset) => (ParseDate(text), "a time such as 2026-03-01 or 2026-03-01T09:30:00Z"),
            _ when type == typeof(ScaleRange) => (ParseScales(text), "a range of scales such as 3-8"),
            _ when type == typeof(FrequencyBand) => (FrequencyBand.Parse(text), "a band in Hz such as 0.15-0.4"),
            _ => throw new NotSupportedException($"No setting can have the type {type}."),
        };
    }

    /// <summary>A bare number is refused: .NET would take it for days.</summary>
    public static TimeSpan? ParseDuration(string text)
    {
        text = text.Trim();
        if (text.Count(c => c == ':') == 2)
        {
            return TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out var span) ? span : null;
        }

        var number = text.AsSpan().TrimEnd("abcdefghijklmnopqrstuvwxyz").ToString();

        // A month is the longest one, so that six of them keep at least half a year.
        var unitSeconds = text[number.Length..] switch
        {
            "s" => 1,
            "m" or "min" => 60,
            "h" => 3600,
            "d" => 86_400,
            "w" => 7 * 86_400,
            "mo" => 31 * 86_400,
            "y" => 366 * 86_400,
            _ => 0,
        };
        return unitSeconds > 0 && ParseNumber(number) * unitSeconds is >= 0 and < 1e10 and var seconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    public static ScaleRange? ParseScales(string text) =>
        text.Split('-') is [var first, var last] && int.TryParse(first, out var from) && int.TryParse(last, out var to) ? new(from, to) : null;

    private static DateTimeOffset? ParseDate(string text) =>
        text is [_, _, _, _, '-', ..] && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date) ? date : null;

    private static double? ParseNumber(string text) =>
        text.Trim().Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && !double.IsNaN(number) ? number
        : null;
}
