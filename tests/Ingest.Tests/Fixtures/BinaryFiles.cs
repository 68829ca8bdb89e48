using System.Text;

namespace HrvStream.Ingest.Tests;

/// <summary>Writes synthetic Polar, FIT and WFDB files.</summary>
internal static class BinaryFiles
{
    public static string Hrm(int interval, IEnumerable<string> data) =>
        $"[Params]\r\nVersion=106\r\nSMode=000000000\r\nDate=20260301\r\nStartTime=23:59:30.0\r\nInterval={interval}\r\n\r\n[HRZones]\r\n180\r\n900\r\n\r\n[HRData]\r\n{string.Join("\r\n", data)}\r\n";

    /// <summary>A record each second and, before it, an hrv message with that second's beats.</summary>
    public static byte[] Fit(IEnumerable<Series.Row> rows, bool bigEndian = false, bool compressed = false, bool developer = false, bool hrv = true)
    {
        byte[] Number(long value, int size) => [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * (bigEndian ? size - 1 - i : i))))];
        byte[] Define(int local, int message, params byte[] fields) =>
            [(byte)(0x40 | (developer ? 0x20 : 0) | local), 0, (byte)(bigEndian ? 1 : 0), .. Number(message, 2), (byte)(fields.Length / 3), .. fields, .. developer ? new byte[] { 1, 0, 2, 0 } : []];
        byte[] extra = developer ? [0x20, 0x03] : [];
        var start = (long)(Series.Start - new DateTime(1989, 12, 31)).TotalSeconds;
        List<byte> data = [.. Define(0, 20, 253, 4, 0x86, 3, 1, 2), .. Define(1, 20, 3, 1, 2), .. Define(9, 78, 0, 10, 0x84), 0, .. Number(start, 4), 70, .. extra];
        long last = 0;
        foreach (var packet in rows.GroupBy(row => (long)Math.Ceiling(row.Elapsed / 1000)))
        {
            data.AddRange(hrv ? [9, .. packet.Select(row => (long)row.Ms).Concat(Enumerable.Repeat(0xFFFFL, 5)).Take(5).SelectMany(ms => Number(ms, 2)), .. extra] : []);
            data.AddRange(compressed && packet.Key - last < 32 ? [(byte)(0xA0 | ((start + packet.Key) & 31)), 70, .. extra] : [0, .. Number(start + packet.Key, 4), 70, .. extra]);
            last = packet.Key;
        }

        byte[] file = [14, 0x20, 0, 8, .. BitConverter.GetBytes(data.Count), .. ".FIT"u8, 0, 0, .. data];
        var crc = file.Aggregate(0, (sum, b) => Enumerable.Range(0, 8).Aggregate(sum ^ b, (c, _) => (c & 1) == 1 ? (c >> 1) ^ 0xA001 : c >> 1));
        return [.. file, (byte)crc, (byte)(crc >> 8)];
    }

    public static byte[] Word(int code, int value) => [(byte)value, (byte)((code << 2) | (value >> 8))];

    public static byte[] Skip(int samples) => [.. Word(59, 0), (byte)(samples >> 16), (byte)(samples >> 24), (byte)samples, (byte)(samples >> 8)];

    public static byte[] Aux(string text) => [.. Word(63, text.Length), .. Encoding.ASCII.GetBytes(text), .. new byte[text.Length % 2]];

    /// <summary>Annotations at 1000 Hz that say so themselves, as the Python wfdb package writes them.</summary>
    public static byte[] Annotations(Series series) =>
    [
        .. Word(22, 0), .. Aux("## time resolution: 1000"), .. Skip(-1), .. Word(0, 1), .. Word(1, 10),
        .. series.Rr.SelectMany(rr => rr < 1024 ? Word(1, (int)rr) : [.. Skip((int)rr), .. Word(1, 0)]), 0, 0,
    ];
}
