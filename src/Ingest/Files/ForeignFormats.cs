namespace HrvStream.Ingest;

/// <summary>Names the formats that people bring and that are not read, so that the error can say what to do.</summary>
internal static class ForeignFormats
{
    private const string Export = "Export the values as text or CSV.";

    public static void Refuse(ReadOnlySpan<byte> content)
    {
        var advice = content switch
        {
            _ when content.StartsWith("PK\x03\x04"u8) => "a spreadsheet workbook or a zip archive. Save the sheet as CSV, or unpack the archive.",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook. Save the sheet as CSV.",
            [0x1F, 0x8B, 0x08, ..] => "compressed with gzip. Unpack it first.",
            _ when content.StartsWith("%PDF"u8) || content.StartsWith("{\\rtf"u8) => $"a formatted document. {Export}",
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] or [0xFF, 0xD8, 0xFF, ..] => $"an image. {Export}",
            _ when content.StartsWith("MATLAB "u8) && content[..Math.Min(content.Length, 24)].IndexOf("MAT-file"u8) > 0 => $"a MATLAB file. {Export}",
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] or [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => $"a NumPy or HDF5 file. {Export}",
            { Length: > 256 } when content.StartsWith("0       "u8) && !content[..256].ContainsAny("\r\n"u8) && content[170] == '.' => "an EDF file of raw signals. Detect the beats first.",
            _ => null,
        };
        if (advice is not null)
        {
            throw new InputException($"The file is {advice}");
        }
    }

    /// <summary>Markup has numbers between its tags and braces, which must not be mistaken for a column.</summary>
    public static void RefuseMarkup(ReadOnlySpan<byte> text)
    {
        text = CellReader.Trim(text);
        if (text is [(byte)'<', .., (byte)'>'] or [(byte)'{', .., (byte)'}'] || (text is [(byte)'[', .. var inner, (byte)']'] && CellReader.Trim(inner) is [(byte)'{', ..]))
        {
            throw new InputException($"The file is {(text[0] == '<' ? "XML or HTML" : "JSON")}, which is not read. {Export}");
        }
    }
}
