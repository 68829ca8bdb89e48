using System.Buffers;

namespace HrvStream.Ingest;

/// <summary>The rule for stream ids, which are used in topics and addresses.</summary>
public static class StreamId
{
    private const int MaxLength = 64;

    private static readonly SearchValues<char> Allowed =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._:-");

    /// <summary>Whether this is 1 to 64 ASCII letters, digits, '.', '_', ':' or '-'.</summary>
    public static bool IsValid(ReadOnlySpan<char> id) => id.Length is > 0 and <= MaxLength && !id.ContainsAnyExcept(Allowed);
}
