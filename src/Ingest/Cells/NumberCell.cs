using System.Globalization;
using System.Text;

namespace HrvStream.Ingest;

/// <summary>A number as any locale writes it.</summary>
/// <param name="Value">Its value, with a lone point or comma taken as the decimal mark.</param>
/// <param name="Mark">That lone mark, or 0.</param>
/// <param name="MayBeGrouped">The mark could as well separate thousands, as in 1,012. Only the whole column can tell.</param>
/// <param name="Unit">The unit typed after it.</param>
internal readonly record struct NumberCell(double Value, byte Mark = 0, bool MayBeGrouped = false, CellUnit Unit = CellUnit.None)
{
    private const int MaxLength = 64;

    // Up to here, digits and powers of ten are exact as doubles, so that their quotient is correctly rounded.
    private const int ExactDigits = 15;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool TryParse(ReadOnlySpan<byte> cell, out NumberCell number) =>
        (ReadPlain(cell, 0, out number) is > 0 and var length && length == cell.Length) || TryParseAnyForm(cell, out number);

    /// <summary>Reads digits with at most one mark between them. Returns how many bytes that took, or 0 if there is no such number.</summary>
    public static int ReadPlain(ReadOnlySpan<byte> text, int start, out NumberCell number)
    {
        long digits = 0;
        int mark = -1, end = start;
        for (; (uint)end < (uint)text.Length; end++)
        {
            var digit = (uint)(text[end] - '0');
            if (digit <= 9)
            {
                digits = (10 * digits) + digit;
            }
            else if (mark < 0 && text[end] is (byte)'.' or (byte)',')
            {
                mark = end;
            }
            else
            {
                break;
            }
        }

        var decimals = end - 1 - mark;
        if (end == start || end - start > ExactDigits || mark == start || decimals == 0)
        {
            number = default;
            return 0;
        }

        number = mark < 0 ? new(digits) : new(digits / PowersOfTen[decimals], text[mark], decimals == 3 && mark - start <= 3 && text[start] != '0');
        return end - start;
    }

    private static bool TryParseAnyForm(ReadOnlySpan<byte> cell, out NumberCell number)
    {
        number = default;
        cell = cell.IndexOf((byte)'#') is > 0 and var comment && cell[comment - 1] <= ' ' ? CellReader.Trim(cell[..comment]) : cell;
        var end = cell.Length;
        while (end > 0 && char.IsAsciiLetter((char)cell[end - 1]))
        {
            end--;
        }

        var unit = UnitOf(cell[end..]);
        cell = CellReader.Trim(cell[..end]);
        if (unit is null || cell.Length is 0 or > MaxLength || cell[0] > '9')
        {
            return false;
        }

        // Of two kinds of mark the last is the decimal one; a mark that repeats separates thousands.
        var last = cell.LastIndexOfAny(".,"u8);
        var mark = last >= 0 && cell.IndexOf(cell[last]) == last ? last : -1;
        var whole = mark >= 0 ? cell[..mark] : cell;
        var isGrouped = whole.ContainsAny(".,' "u8);
        if (isGrouped && !IsGrouped(whole.TrimStart("+-"u8)))
        {
            return false;
        }

        Span<byte> plain = stackalloc byte[MaxLength];
        var length = 0;
        for (var i = 0; i < cell.Length; i++)
        {
            if (i >= whole.Length || cell[i] is not ((byte)'.' or (byte)',' or (byte)'\'' or (byte)' '))
            {
                plain[length++] = i == mark ? (byte)'.' : cell[i];
            }
        }

        const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if ((mark >= 0 && cell[mark] == ',' && (mark == 0 || mark == cell.Length - 1))
            || !double.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out var value) || !double.IsFinite(value))
        {
            return false;
        }

        var mayBeGrouped = mark >= 0 && !isGrouped && IsGrouped(cell.TrimStart("+-"u8));
        number = new(value, mark >= 0 ? cell[mark] : (byte)0, mayBeGrouped, unit.Value);
        return true;
    }

    // "812 790" is two intervals, so a space groups only after one or two digits.
    private static bool IsGrouped(ReadOnlySpan<byte> digits)
    {
        var first = digits.Length % 4;
        if (first == 0 || digits.Length < 5 || digits[0] == '0' || (digits[first] == ' ' && first == 3))
        {
            return false;
        }

        for (var i = 0; i < digits.Length; i++)
        {
            var isMark = i >= first && (i - first) % 4 == 0;
            if (isMark ? digits[i] != digits[first] || char.IsAsciiLetterOrDigit((char)digits[i]) : !char.IsAsciiDigit((char)digits[i]))
            {
                return false;
            }
        }

        return true;
    }

    private static CellUnit? UnitOf(ReadOnlySpan<byte> word) =>
        word.IsEmpty ? CellUnit.None
        : Ascii.EqualsIgnoreCase(word, "ms"u8) || Ascii.EqualsIgnoreCase(word, "msec"u8) ? CellUnit.Milliseconds
        : word is [(byte)'s'] || Ascii.EqualsIgnoreCase(word, "sec"u8) ? CellUnit.Seconds
        : Ascii.EqualsIgnoreCase(word, "bpm"u8) ? CellUnit.Bpm
        : null;
}
