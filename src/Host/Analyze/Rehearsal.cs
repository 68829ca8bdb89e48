using System.Buffers;
using System.Text;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Reporting.Formats;

namespace HrvStream.Host.Analyze;

/// <summary>
/// Analyses a made-up record on another core while the first one parses the flags and reads the file, and throws the result away.
/// Loading and compiling the stages takes longer than running them on a day of beats, and is then done by the time they are needed.
/// </summary>
internal static class Rehearsal
{
    // Half an hour, which is enough for estimates at the default scales.
    private const int BeatCount = 2000;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        var text = new StringBuilder();
        for (var i = 0; i < BeatCount; i++)
        {
            var interval = (int)(900 + (20 * Math.Sin(i)) + (10 * Math.Sin((double)i * i)));
            text.Append(interval).Append('\n');
        }

        var recording = RecordingReader.Read("rehearsal.txt", Encoding.UTF8.GetBytes(text.ToString()));
        var result = new HrvRecord(recording.Name, recording.Beats.Span, new HrvOptions()).Analyze();
        var format = new TableFormat(null, hasBeats: true, everyP: false, surrogates: false);
        format.WriteRecord(new ArrayBufferWriter<byte>(), new ResultSource("", ""), new RecordAnalysis(result));
    }
}
