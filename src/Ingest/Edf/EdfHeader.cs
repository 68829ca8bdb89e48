using System.Globalization;
using System.Text;
using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>One signal of an EDF or BDF file.</summary>
/// <param name="Label">Its name.</param>
/// <param name="Unit">Its physical unit.</param>
/// <param name="Gain">Physical units for a digital step.</param>
/// <param name="Zero">The physical value of digital 0.</param>
/// <param name="Samples">How many it has in each data record.</param>
/// <param name="Offset">Where they start in a data record, in bytes.</param>
internal sealed record EdfSignal(string Label, string Unit, double Gain, double Zero, int Samples, long Offset)
{
    public bool IsAnnotations => Label is "EDF Annotations" or "BDF Annotations";
}

/// <summary>The header of an EDF, EDF+, BDF or BDF+ file: fields of ASCII with fixed widths (Kemp and Olivan, 2003).</summary>
internal sealed class EdfHeader
{
    /// <summary>The bytes of the general part, and of each signal's.</summary>
    private const int PartBytes = 256;

    private EdfHeader(byte[] general, byte[] signals)
    {
        var isBdf = general[0] == 0xFF;
        var variant = Text(general, 192, 5);
        var isPlus = variant is [_, 'D', 'F', '+', 'C' or 'D'];
        Format = (isBdf ? "BDF" : "EDF") + (isPlus ? "+" : "");
        IsDiscontinuous = isPlus && variant[^1] == 'D';
        SampleBytes = isBdf ? 3 : 2;
        Bytes = PartBytes + signals.Length;
        Records = Number(general, 236, 8) is >= 1 and < 1e9 and var records ? (long)records : null;
        RecordSeconds = Number(general, 244, 8) ?? throw Damaged("the duration of a data record");
        Start = isPlus && Text(general, 88, 80).StartsWith("Startdate X", StringComparison.Ordinal) ? null : ReadStart(general);

        // Each field is given for all signals before the next field.
        var count = signals.Length / PartBytes;
        for (var i = 0; i < count; i++)
        {
            double? Field(int offset) => Number(signals, (offset * count) + (8 * i), 8);
            var samples = Field(216) is >= 0 and < 1e8 and var number ? (int)number : throw Damaged($"the number of samples of signal {i + 1}");

            // Beats are found at any gain, so a range that makes no sense does no harm.
            var gain = (Field(112) - Field(104)) / (Field(128) - Field(120)) is { } ratio && Math.Abs(ratio) is > 1e-12 and < 1e6 ? ratio : 1;
            var zero = Field(104) - (gain * Field(120)) ?? 0;
            Signals.Add(new EdfSignal(Text(signals, 16 * i, 16), Text(signals, (96 * count) + (8 * i), 8), gain, zero, samples, RecordBytes));
            RecordBytes += (long)samples * SampleBytes;
        }
    }

    public string Format { get; }

    /// <summary>Whether time may pass between one data record and the next.</summary>
    public bool IsDiscontinuous { get; }

    public int SampleBytes { get; }

    /// <summary>The length of the header.</summary>
    public int Bytes { get; }

    /// <summary>How many data records there should be. A recorder that was not stopped leaves it open.</summary>
    public long? Records { get; }

    public double RecordSeconds { get; }

    public long RecordBytes { get; }

    /// <summary>The start in ticks, unless the date was withheld.</summary>
    public long? Start { get; }

    public List<EdfSignal> Signals { get; } = [];

    public static bool Matches(ReadOnlySpan<byte> head) =>
        head.Length >= PartBytes
        && (head.StartsWith("0       "u8) || (head[0] == 0xFF && head[1..].StartsWith("BIOSEMI"u8)))
        && !head[..PartBytes].ContainsAny("\r\n"u8)
        && head[170] is (byte)'.' or (byte)':' or (byte)'/' or (byte)'-';

    public static EdfHeader Read(Stream file)
    {
        var general = new byte[PartBytes];
        file.ReadExactly(general);
        var count = Number(general, 252, 4) is >= 1 and <= 9999 and var number ? (int)number : throw Damaged("the number of signals");
        if (file.Length < PartBytes * (count + 1L))
        {
            throw new InputException("The EDF file is cut short within its header.");
        }

        var signals = new byte[PartBytes * count];
        file.ReadExactly(signals);
        return new EdfHeader(general, signals);
    }

    private static InputException Damaged(string field) => new($"The EDF header is damaged: {field} cannot be read.");

    private static string Text(byte[] bytes, int offset, int length) => Encoding.Latin1.GetString(bytes, offset, length).Trim(' ', '\0');

    private static double? Number(byte[] bytes, int offset, int length) =>
        double.TryParse(Text(bytes, offset, length).Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private static long? ReadStart(byte[] general)
    {
        int Field(int index) => (int)(Number(general, (index < 3 ? 168 : 167) + (3 * index), 2) ?? -1);

        // Years run from 1985, whose first day stands for a date that was withheld.
        var year = Field(2) + (Field(2) >= 85 ? 1900 : 2000);
        var text = FormattableString.Invariant($"{year}-{Field(1)}-{Field(0)} {Field(3)}:{Field(4)}:{Field(5)}");
        var isDate = DateTimeOffset.TryParseExact(text, "yyyy-M-d H:m:s", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date);
        return isDate && Field(2) >= 0 && date.Date != new DateTime(1985, 1, 1) ? BeatTime.FromDate(date) : null;
    }
}
