using System.Buffers;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace HrvStream.Pipeline;

/// <summary>
/// Writes JSON of a fixed layout: the caller gives each value with all that stands before it, such as <c>,"c1":</c>.
/// A result has a hundred numbers, and <see cref="Utf8JsonWriter"/> spends longer on each one's name than this does on its digits.
/// </summary>
internal ref struct JsonText(IBufferWriter<byte> output, bool rounded, JavaScriptEncoder? encoder)
{
    private const int UsualBytes = 4096;

    // A time is longer than any number.
    private const int LongestValueBytes = 40;

    private Span<byte> _room;
    private int _length;

    /// <summary>Writes text as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Raw(scoped ReadOnlySpan<byte> text)
    {
        if (_room.Length - _length < text.Length + LongestValueBytes)
        {
            MakeRoom(text.Length);
        }

        text.CopyTo(_room[_length..]);
        _length += text.Length;
    }

    /// <summary>Writes a number, or null for one that is missing or not finite.</summary>
    public void Number(ReadOnlySpan<byte> before, double? value)
    {
        Raw(before);
        _length += JsonNumber.Format(value, rounded, _room[_length..]);
    }

    public void Integer(ReadOnlySpan<byte> before, int value)
    {
        Raw(before);
        Utf8Formatter.TryFormat(value, _room[_length..], out var written);
        _length += written;
    }

    public void Pair(ReadOnlySpan<byte> before, double first, double second)
    {
        Raw(before);
        Number("["u8, first);
        Number(","u8, second);
        Raw("]"u8);
    }

    public void Null(ReadOnlySpan<byte> before)
    {
        Raw(before);
        Raw("null"u8);
    }

    public void Text(ReadOnlySpan<byte> before, string value)
    {
        Raw(before);
        Raw("\""u8);
        if (value.Length <= LongestValueBytes && IsPlain(value))
        {
            _length += Encoding.ASCII.GetBytes(value, _room[_length..]);
        }
        else
        {
            // On the way to UTF-8, half a surrogate pair, as a Windows file name can have, becomes the replacement character.
            Raw(JsonEncodedText.Encode(Encoding.UTF8.GetBytes(value), encoder).EncodedUtf8Bytes);
        }

        Raw("\""u8);
    }

    /// <summary>Writes a time in UTC, with no more of a fraction than it has.</summary>
    public void Time(ReadOnlySpan<byte> before, DateTimeOffset value)
    {
        Raw(before);
        Raw("\""u8);
        var text = _room[_length..];
        Utf8Formatter.TryFormat(value.UtcDateTime, text, out var written, 'O');
        _length += text[..(written - "Z".Length)].TrimEnd((byte)'0').TrimEnd((byte)'.').Length;
        Raw("Z\""u8);
    }

    /// <summary>Hands what is written to the output.</summary>
    public void Flush()
    {
        output.Advance(_length);
        _room = [];
        _length = 0;
    }

    private static bool IsPlain(string value)
    {
        foreach (var character in value)
        {
            if (!char.IsAsciiLetterOrDigit(character) && character is not ('-' or '.' or '_'))
            {
                return false;
            }
        }

        return true;
    }

    private void MakeRoom(int textBytes)
    {
        Flush();
        _room = output.GetSpan(Math.Max(UsualBytes, textBytes + LongestValueBytes));
    }
}
