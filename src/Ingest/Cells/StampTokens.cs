using System.Runtime.CompilerServices;
using System.Text;

namespace HrvStream.Ingest;

/// <summary>The numbers and words of a date or time, before their order is understood.</summary>
internal struct StampTokens
{
    private const int Capacity = 10;

    // Each month's first letters in English, German, French, Spanish, Italian, Portuguese and Dutch.
    private static readonly string[][] Months =
    [
        ["jan", "ene", "gen", "jän"], ["feb", "fév", "fev"], ["mar", "mär", "mrz", "mrt"], ["apr", "avr", "abr"], ["may", "mai", "mag", "mei"],
        ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "ao", "ago"], ["sep", "set"], ["oct", "okt", "ott", "out"], ["nov"], ["dec", "dez", "déc", "dic"],
    ];

    private Fields fields;

    public int Count { get; private set; }

    /// <summary>The month, if it is written as a word.</summary>
    public int Month { get; private set; }

    /// <summary>The hours to add on a 12-hour clock: 0 for AM and 12 for PM.</summary>
    public int? Meridiem { get; private set; }

    public bool IsUtc { get; private set; }

    /// <summary>It starts with a count of days, as a pandas duration does.</summary>
    public bool HasDays { get; private set; }

    public readonly Field this[int index] => index < Count ? fields[index] : default;

    public static bool TryRead(ReadOnlySpan<byte> cell, out StampTokens tokens)
    {
        tokens = default;
        for (var i = 0; i < cell.Length;)
        {
            var start = i++;
            if (char.IsAsciiDigit((char)cell[start]))
            {
                long value = cell[start] - '0';
                for (; i < cell.Length && char.IsAsciiDigit((char)cell[i]); i++)
                {
                    value = (10 * value) + (cell[i] - '0');
                }

                if (tokens.Count == Capacity || i - start > 9)
                {
                    return false;
                }

                tokens.fields[tokens.Count++] = new Field((int)value, i - start, start > 0 ? (char)cell[start - 1] : ' ');
            }
            else if (IsLetter(cell[start]))
            {
                while (i < cell.Length && (IsLetter(cell[i]) || (i == start + 1 && cell[i..] is [(byte)'.', (byte)'m' or (byte)'M', ..])))
                {
                    i++;
                }

                if (!tokens.TakeWord(cell[start..i]))
                {
                    return false;
                }
            }
            else if (cell[start] is (byte)'(' or (byte)'[' && tokens.Count >= 5)
            {
                // The name of the zone, after its offset.
                break;
            }
            else if (!" \t-/.,:+_[]"u8.Contains(cell[start]))
            {
                return false;
            }
        }

        return tokens.Count >= 2;
    }

    private static bool IsLetter(byte c) => char.IsAsciiLetter((char)c) || c >= 0x80;

    private bool TakeWord(ReadOnlySpan<byte> utf8)
    {
        if (utf8 is [(byte)'T'] or [(byte)'Z'])
        {
            IsUtc |= utf8[0] == 'Z';
            return true;
        }

        var word = Encoding.UTF8.GetString(utf8).ToLowerInvariant();
        switch (word)
        {
            case "am" or "a.m" or "pm" or "p.m" or "上午" or "下午" or "오전" or "오후":
                Meridiem = word is "am" or "a.m" or "上午" or "오전" ? 0 : 12;
                return true;
            case "z" or "utc" or "gmt":
                IsUtc = true;
                return true;
            case "day" or "days":
                return HasDays = Count == 1;
            case "t" or "at" or "st" or "nd" or "rd" or "th" or "uhr" or "年" or "月" or "日":
                return Count > 0;
        }

        var month = Count <= 2 ? Array.FindIndex(Months, names => Array.Exists(names, name => word.StartsWith(name, StringComparison.Ordinal))) : -1;
        Month = month >= 0 ? month + 1 : Month;

        // A weekday, or a zone such as CET, whose abbreviation is not unique and so cannot be used.
        return month >= 0
            || (Count == 0 && word.Length >= 3 && word[..3] is "mon" or "tue" or "wed" or "thu" or "fri" or "sat" or "sun")
            || (Count >= 4 && word.Length is 3 or 4 && utf8[^1] == 'T');
    }

    /// <summary>A run of digits, with the character before it.</summary>
    internal readonly record struct Field(int Value, int Digits, char Before);

    [InlineArray(Capacity)]
    private struct Fields
    {
        private Field first;
    }
}
