using System.Buffers.Binary;

namespace HrvStream.Ingest;

/// <summary>The layout of one kind of FIT message, reduced to the fields that matter for beats.</summary>
/// <param name="Message">The global message number.</param>
/// <param name="Length">Bytes in a message after its header.</param>
/// <param name="IsBigEndian">The byte order of its fields.</param>
/// <param name="Timestamp">Where its timestamp is, if it has one.</param>
/// <param name="Intervals">Where its intervals are, if it is an hrv message.</param>
internal sealed record FitDefinition(int Message, int Length, bool IsBigEndian, int? Timestamp, Range? Intervals)
{
    public const int FileId = 0;
    public const int Record = 20;
    public const int Event = 21;
    public const int Hrv = 78;

    private const int TimestampField = 253;
    private const int TimeCreatedField = 4;

    /// <summary>Reads a definition and moves past it; null if the data ends first or it makes no sense.</summary>
    public static FitDefinition? Read(ref ReadOnlySpan<byte> data, bool hasDeveloperFields)
    {
        if (data is not [_, <= 1 and var order, var low, var high, var count, .. var rest] || rest.Length < (3 * count) + (hasDeveloperFields ? 1 : 0))
        {
            return null;
        }

        var definition = new FitDefinition(order == 1 ? (low << 8) | high : (high << 8) | low, 0, order == 1, null, null);
        for (var i = 0; i < count; i++, rest = rest[3..])
        {
            var (field, size, at) = (rest[0], rest[1], definition.Length);
            var isTime = size == 4 && (field == TimestampField || (field == TimeCreatedField && definition.Message == FileId));
            definition = definition with
            {
                Length = at + size,
                Timestamp = isTime ? at : definition.Timestamp,
                Intervals = definition.Message == Hrv && field == 0 ? at..(at + size) : definition.Intervals,
            };
        }

        if (hasDeveloperFields)
        {
            count = rest[0];
            rest = rest[1..];
            if (rest.Length < 3 * count)
            {
                return null;
            }

            for (var i = 0; i < count; i++, rest = rest[3..])
            {
                definition = definition with { Length = definition.Length + rest[1] };
            }
        }

        data = rest;
        return definition;
    }

    public ushort ReadUInt16(ReadOnlySpan<byte> bytes) => IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public uint ReadUInt32(ReadOnlySpan<byte> bytes) => IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
