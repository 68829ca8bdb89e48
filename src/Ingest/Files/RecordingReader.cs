using System.Globalization;
using System.Text;
using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>Reads beats from a file, whose format is detected from its content.</summary>
public static class RecordingReader
{
    /// <summary>Reads a file.</summary>
    /// <exception cref="InputException">The file cannot be read as beats. The message does not repeat its name.</exception>
    public static Recording Read(string path, ReadOptions? options = null) => Read(Path.GetFileName(path), InputFile.Load(path), options);

    /// <summary>Reads the content of a file, such as an upload.</summary>
    /// <exception cref="InputException">The content cannot be read as beats. The message does not repeat its name.</exception>
    public static Recording Read(string name, ReadOnlyMemory<byte> content, ReadOptions? options = null)
    {
        List<double> values = [];
        List<string> warnings = [];
        var number = 0;
        foreach (var line in Encoding.UTF8.GetString(content.Span).AsSpan().EnumerateLines())
        {
            number++;
            if (double.TryParse(line, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value is > 0 and < 1e8)
            {
                values.Add(value);
            }
            else if (!line.IsWhiteSpace())
            {
                warnings.Add($"Line {number} was skipped: it is not an interval.");
            }
        }

        if (values.Count == 0)
        {
            throw new InputException("The file holds no intervals.");
        }

        var seconds = options?.Unit is { } unit ? unit == IntervalUnit.Seconds : 2 * values.Count(v => v < 10) > values.Count;
        long time = 0;
        var beats = values.Select(v => seconds ? Math.Round(v * 1000, 9) : v).Select(rr => new Beat(time += BeatTime.FromMilliseconds(rr), rr)).ToArray();
        return new Recording { Name = name, Format = "text", Beats = beats, Warnings = warnings };
    }

    /// <summary>The files in a folder that may be recordings, sorted by name.</summary>
    /// <exception cref="InputException">The folder cannot be listed.</exception>
    public static IReadOnlyList<string> Find(string folder) =>
        [.. Directory.EnumerateFiles(folder).Where(p => Path.GetExtension(p) is not (".hea" or ".dat") && Path.GetFileName(p)[0] != '.').Order(StringComparer.Ordinal)];
}
