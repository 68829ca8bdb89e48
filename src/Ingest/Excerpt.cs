using System.Text;

namespace HrvStream.Ingest;

/// <summary>Quotes input in a message. Messages reach terminals, logs and pages, so the piece is short and inert.</summary>
internal static class Excerpt
{
    private const int MaxLength = 32;

    public static string Of(ReadOnlySpan<byte> utf8) => Of(Encoding.UTF8.GetString(utf8[..Math.Min(utf8.Length, 4 * MaxLength)]));

    public static string Of(string text)
    {
        var quoted = new StringBuilder("'");
        foreach (var c in text.AsSpan(0, Math.Min(text.Length, MaxLength)))
        {
            quoted.Append(c == '\t' ? ' ' : char.IsLetterOrDigit(c) || " .,:;+-_/()[]#%@=*|".Contains(c) ? c : '?');
        }

        return quoted.Append(text.Length > MaxLength ? "...'" : "'").ToString();
    }
}
