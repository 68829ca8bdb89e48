using System.Text.Json;
using HrvStream.Host.Output;
using HrvStream.Host.Storage;
using HrvStream.Pipeline;
using HrvStream.Preprocess;

namespace HrvStream.Host.Api;

/// <summary>A stream's results and labelled beats, recomputed from the store and sent as they come.</summary>
internal sealed class HistoryEndpoints(StreamHub hub, BeatReader store)
{
    public async Task Results(HttpContext context)
    {
        context.AllowQuery("window", "from", "to", "last", "format");
        var (plan, range) = (hub.Plan, StoredRange.Of(context, store));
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
            ResultJson.Write(writer, result, rounded: true);
            writer.Flush();
        });
        writer.WriteEndArray();
    }

    public async Task Beats(HttpContext context)
    {
        context.AllowQuery("from", "to", "last");
        var range = StoredRange.Of(context, store);
        var labeller = new Labeller(hub.Plan.CleaningFor(range.Stream));
        var body = context.Response.BodyWriter;
        void Write(ReadOnlySpan<LabelledBeat> beats)
        {
            foreach (ref readonly var beat in beats)
            {
                BeatCsv.Write(body, range.Contains(beat.Time) ? new(in beat) : []);
            }
        }

        context.StartCsv($"{range.Stream}-beats");
        BeatCsv.WriteHeader(body);
        await context.Flush();
        foreach (var beats in range.Read(0, context.RequestAborted))
        {
            Write(labeller.Push(beats.Span));
            await context.Flush();
        }

        Write(labeller.Flush());
    }

    private async Task Replay(HttpContext context, StoredRange range, int? window, Action<HrvResult> write)
    {
        var monitor = new HrvMonitor(range.Stream, hub.Plan, write) { Filter = (i, end) => (window ?? i) == i && range.Contains(end) };

        // Once the answer has begun, damage in the store breaks it off, which no client takes for its end.
        await context.Flush();
        foreach (var beats in range.Read(window is { } one ? hub.Plan.Windows[one].Length : hub.Plan.Longest, context.RequestAborted))
        {
            monitor.Push(beats.Span);
            await context.Flush();
        }
    }
}
