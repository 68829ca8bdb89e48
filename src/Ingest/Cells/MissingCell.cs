using System.Text;

namespace HrvStream.Ingest;

/// <summary>The ways in which programs write that there is no value.</summary>
internal static class MissingCell
{
    private static readonly string[] Words = ["nan", "-nan", "na", "n/a", "<na>", "nat", "null", "none", "missing", "-", "--", ".", "[]", "#n/a", "#nv", "#n/d"];

    public static bool IsInfinity(ReadOnlySpan<byte> cell) =>
        Ascii.EqualsIgnoreCase(cell.TrimStart("+-"u8), "inf"u8) || Ascii.EqualsIgnoreCase(cell.TrimStart("+-"u8), "infinity"u8);

    public static bool Is(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > 12)
        {
            return false;
        }

        foreach (var word in Words)
        {
            if (word.Length == cell.Length && Ascii.EqualsIgnoreCase(cell, word))
            {
                return true;
            }
        }

        // #DIV/0!, #VALUE!, #NAME? and their translations.
        return cell is [] or [(byte)'#', >= (byte)'A' and <= (byte)'Z', >= (byte)'A' and <= (byte)'Z', .., (byte)'!' or (byte)'?'];
    }
}
