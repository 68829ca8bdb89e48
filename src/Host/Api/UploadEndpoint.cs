using HrvStream.Host.Access;
using HrvStream.Host.Reports;
using HrvStream.Host.Settings;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Preprocess;

namespace HrvStream.Host.Api;

/// <summary>Analyses a recording in memory, and keeps nothing of it.</summary>
internal sealed class UploadEndpoint(StreamHub hub, ServiceSettings settings)
{
    private const string Off = "off";

    private static readonly string[] Profiles = [.. Enum.GetNames<CleaningProfile>().Select(name => name.ToLowerInvariant()), Off];

    public async Task Post(HttpContext context)
    {
        if (!context.Principal().CanView)
        {
            throw ApiException.Forbidden("upload recordings");
        }

        context.AllowQuery("name", "profile", "unit", "column", "kind", "samplingRate", "dateOrder");
        var (name, profile, limit) = (context.Query("name") ?? "recording", context.QueryChoice("profile", Profiles), settings.Limits.UploadBytes);
        var reading = new ReadOptions
        {
            Unit = (IntervalUnit?)context.QueryChoice("unit", "ms", "s"),
            Column = context.Query("column"),
            Kind = (ColumnKind?)context.QueryChoice("kind", "intervals", "times"),
            SamplingRate = context.QueryPositive("samplingRate"),
            DateOrder = (DateOrder?)context.QueryChoice("dateOrder", "dmy", "mdy"),
        };
        var content = await context.ReadBody(limit)
            ?? throw new ApiException(StatusCodes.Status413PayloadTooLarge, ErrorCodes.TooLarge, $"The file is larger than {limit} bytes (Limits:UploadBytes).");

        try
        {
            var item = ReportItem.FromRecording(RecordingReader.Read(name, content, reading), profile is { } chosen ? PlanWith(chosen) : hub.Plan);
            await context.SendJson(writer => writer.WriteRawValue(item.Json, skipInputValidation: true));
        }
        catch (InputException error)
        {
            throw new ApiException(StatusCodes.Status422UnprocessableEntity, "bad-file", error.Message);
        }
    }

    private MonitorPlan PlanWith(int profile)
    {
        var (options, own) = (new HrvOptions(), settings.Analysis);
        var analysis = options.Analysis;
        (analysis.P, analysis.Moments, analysis.Integrate, analysis.Weighted) = (own.P, own.Moments, own.Integrate, own.Weighted);
        (analysis.Scales, analysis.Cadence) = (own.Scales, own.Cadence);
        analysis.Windows.Clear();
        foreach (var window in own.Windows)
        {
            analysis.Windows.Add(window);
        }

        options.Cleaning.Enabled = Profiles[profile] != Off;
        options.Cleaning.Profile = options.Cleaning.Enabled ? (CleaningProfile)profile : default;
        return new MonitorPlan(options);
    }
}
