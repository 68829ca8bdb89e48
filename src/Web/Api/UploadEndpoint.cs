using System.Text.Json;
using System.Threading.RateLimiting;
using HrvStream.Ingest;
using HrvStream.MfEngine;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Reporting.Pages;
using HrvStream.Service.Health;
using HrvStream.Service.Settings;
using HrvStream.Web.Access;
using HrvStream.Web.Http;

namespace HrvStream.Web.Api;

/// <summary>Analyses a recording in memory, and keeps nothing of it.</summary>
internal sealed class UploadEndpoint(MonitorPlan servicePlan, ServiceSettings settings) : IDisposable
{
    private const string Off = "off";

    private static readonly string[] Profiles = [.. Enum.GetNames<CleaningProfile>().Select(name => name.ToLowerInvariant()), Off];

    // Two files may arrive at once, but the memory allows for the analysis of only one.
    private readonly ConcurrencyLimiter _analyses = new(new() { PermitLimit = 1, QueueLimit = int.MaxValue });

    public void Dispose() => _analyses.Dispose();

    public async Task Post(HttpContext context)
    {
        if (!context.Principal().CanView)
        {
            throw ApiException.Forbidden("upload recordings");
        }

        context.AllowQuery("name", "profile", "scales", "unit", "column", "sheet", "kind", "samplingRate", "dateOrder", "channel", "ecg", "header");
        var name = context.Query("name") ?? "recording";
        var plan = Plan(context, name);
        var reading = new ReadOptions
        {
            Unit = (IntervalUnit?)context.QueryChoice("unit", "ms", "s"),
            Column = context.Query("column"),
            Sheet = context.Query("sheet"),
            Kind = (ColumnKind?)context.QueryChoice("kind", "intervals", "times"),
            SamplingRate = context.QueryPositive("samplingRate"),
            DateOrder = (DateOrder?)context.QueryChoice("dateOrder", "dmy", "mdy"),
            Channel = context.Query("channel"),
            Ecg = context.QueryChoice("ecg", "false", "true") == 1,
            Profile = plan.CleaningFor(name).Profile,
            WfdbHeader = context.Query("header"),
        };
        var upload = await ReceiveAsync(context, name);
        var items = await AnalyzeAsync(upload, reading, plan);
        await context.SendJson(writer => Write(writer, items));
    }

    private static void Write(Utf8JsonWriter writer, List<ReportItem> items)
    {
        if (items is [var only])
        {
            writer.WriteRendered(only.Json);
            return;
        }

        writer.WriteStartObject();
        writer.WriteStartArray("items");
        items.ForEach(item => writer.WriteRendered(item.Json));
        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private async Task<Upload> ReceiveAsync(HttpContext context, string name)
    {
        var limit = settings.Limits.UploadBytes;
        ReadOnlyMemory<byte>? content = null;
        try
        {
            content = await context.ReadBody(limit, reserve: true);
        }
        finally
        {
            // A file that broke off, or turned out too large on the way, never reaches the analysis, which would give its buffer back.
            var bufferBytes = context.Request.ContentLength ?? limit;
            if (content is null && bufferBytes <= limit)
            {
                context.Response.OnCompleted(() => Task.Run(() => new WorkGarbage { InputBytes = bufferBytes }.Release()));
            }
        }

        return new Upload(name, content ?? throw new ApiException(
            StatusCodes.Status413PayloadTooLarge, ErrorCodes.TooLarge, $"The file is larger than {limit} bytes (Limits:UploadBytes)."));
    }

    private async Task<List<ReportItem>> AnalyzeAsync(Upload upload, ReadOptions reading, MonitorPlan plan)
    {
        using var turn = await _analyses.AcquireAsync();
        try
        {
            // On a thread of its own, the work takes none from the live streams, and no caller's frame holds on to the file.
            return await Task.Factory.StartNew(() => upload.Analyze(reading, plan), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (InputException error)
        {
            throw new ApiException(StatusCodes.Status422UnprocessableEntity, "bad-file", error.Message);
        }
    }

    private static ScaleRange? Scales(HttpContext context) => context.Query("scales") is { } text
        ? SettingValue.ParseScales(text) ?? throw ApiException.BadQuery("\"scales\" must be a first and a last scale, such as 3-6.")
        : null;

    /// <summary>The service's own plan, but for the scales and the cleaning that the request asks for.</summary>
    private MonitorPlan Plan(HttpContext context, string name)
    {
        var (options, own) = (new HrvOptions(), settings.Analysis);
        var analysis = options.Analysis;
        (analysis.P, analysis.Moments, analysis.Integrate, analysis.Weighted) = (own.P, own.Moments, own.Integrate, own.Weighted);
        (analysis.Scales, analysis.Cadence) = (Scales(context) ?? own.Scales, own.Cadence);
        analysis.Bands.Vlf = own.Bands.Vlf;
        analysis.Bands.Lf = own.Bands.Lf;
        analysis.Bands.Hf = own.Bands.Hf;
        analysis.Windows.Clear();
        foreach (var window in own.Windows)
        {
            analysis.Windows.Add(window);
        }

        var cleaning = context.QueryChoice("profile", Profiles) switch
        {
            null => servicePlan.CleaningFor(name),
            { } chosen => Profiles[chosen] == Off ? new() { Enabled = false } : new CleaningOptions { Profile = (CleaningProfile)chosen },
        };
        (options.Cleaning.Enabled, options.Cleaning.Profile) = (cleaning.Enabled, cleaning.Profile);
        try
        {
            return new MonitorPlan(options);
        }
        catch (ArgumentException error)
        {
            throw ApiException.BadQuery(error.Message);
        }
    }
}
