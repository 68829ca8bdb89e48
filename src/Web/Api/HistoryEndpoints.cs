using System.Text.Json;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Reporting.Formats;
using HrvStream.Service.Streams;
using HrvStream.Web.Http;

namespace HrvStream.Web.Api;

/// <summary>A stream's results and labelled beats, recomputed from the store and sent as they come.</summary>
internal sealed class HistoryEndpoints(MonitorPlan plan, IBeatHistory store)
{
    public async Task Results(HttpContext context)
    {
        context.AllowQuery("window", "from", "to", "last", "format");
        var range = StoredRange.Of(context, store);
        var window = context.QueryChoice("window", plan.Names);
        var body = context.Response.BodyWriter;
        if (context.QueryChoice("format", "json", "csv") == 1)
        {
            var csv = new ResultCsv(plan.Engine.P);
            context.StartCsv(window is { } one ? $"{range.Stream}-{plan.Names[one]}" : $"{range.Stream}-results");
            csv.WriteHeader(body);
            await Replay(context, range, window, result => csv.Write(body, result));
            return;
        }

        context.Response.ContentType = Responses.JsonType;
        using var writer = new Utf8JsonWriter(body, new() { SkipValidation = true });
        writer.WriteStartArray();

        // The writer must hold none of the connection's memory when that is flushed.
        writer.Flush();
        await Replay(context, range, window, result =>
        {
            ResultJson.Write(writer, result);
            writer.Flush();
        });
        writer.WriteEndArray();
    }

    public async Task Beats(HttpContext context)
    {
        context.AllowQuery("from", "to", "last");
        var range = StoredRange.Of(context, store);
        var cleaner = new BeatCleaner(plan.CleaningFor(range.Stream));
        var body = context.Response.BodyWriter;
        void Write(LabelledBeat beat)
        {
            if (range.Contains(beat.Time))
            {
                BeatCsv.Write(body, [beat]);
            }
        }

        context.StartCsv($"{range.Stream}-beats");
        BeatCsv.WriteHeader(body);
        await context.Flush();
        foreach (var beats in range.Read(0, context.RequestAborted))
        {
            foreach (var beat in cleaner.Label(beats.Span))
            {
                Write(beat);
            }

            await context.Flush();
        }

        Array.ForEach(cleaner.LabelRest(), Write);
    }

    private async Task Replay(HttpContext context, StoredRange range, int? window, Action<HrvResult> write)
    {
        var monitor = new HrvMonitor(range.Stream, plan, write) { Filter = (i, end) => (window ?? i) == i && range.Contains(end) };

        // Once the answer has begun, damage in the store breaks it off, which no client takes for its end.
        await context.Flush();
        foreach (var beats in range.Read(window is { } one ? plan.Windows[one].Length : plan.Longest, context.RequestAborted))
        {
            monitor.Push(beats.Span);
            await context.Flush();
        }
    }
}
