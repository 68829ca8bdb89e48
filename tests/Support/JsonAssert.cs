using System.Text.Json;

namespace HrvStream.Tests;

internal static class JsonAssert
{
    /// <summary>Asserts that two documents are the same, but for numbers within the tolerance and for the named properties.</summary>
    public static void Close(string expected, string actual, double tolerance, params string[] ignored)
    {
        Assert.True(IsClose(JsonElement.Parse(expected), JsonElement.Parse(actual)), $"Expected {expected}\nActual   {actual}");

        bool IsClose(JsonElement a, JsonElement b) => a.ValueKind == b.ValueKind && a.ValueKind switch
        {
            JsonValueKind.Number => Math.Abs(a.GetDouble() - b.GetDouble()) <= tolerance,
            JsonValueKind.Array => a.GetArrayLength() == b.GetArrayLength() && a.EnumerateArray().Zip(b.EnumerateArray(), IsClose).All(close => close),
            JsonValueKind.Object => a.GetPropertyCount() == b.GetPropertyCount()
                && a.EnumerateObject().All(property => ignored.Contains(property.Name) || (b.TryGetProperty(property.Name, out var other) && IsClose(property.Value, other))),
            _ => JsonElement.DeepEquals(a, b),
        };
    }
}
