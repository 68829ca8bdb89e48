using System.Globalization;
using HrvStream.Preprocess;

namespace HrvStream.Reporting.Tests;

[Collection(BrowserTests.Name)]
public sealed class ReportTests(Browser browser) : IDisposable
{
    private readonly InputFolder _folder = new();

    private string Page => Path.Combine(_folder.Path, "out.html");

    [Fact]
    public async Task Several_files_are_compared_and_charted_without_a_network()
    {
        var markup = OperatingSystem.IsWindows() ? "&lt;b&gt;.txt" : "<!--<script><img src=x onerror=alert(1)>.txt";
        string[] files =
        [
            _folder.Write(markup, Rhythm.Beats(70).Lines()),
            _folder.Write("noisy.txt", [.. Rhythm.Beats(12, new() { EctopicRate = 0.08 }).Lines(), "</script>", "800"]),
            _folder.Write("short.txt", Rhythm.Beats(0.5).Lines()),
            _folder.Write("empty.txt", []),
        ];
        var run = await Cli.RunAsync(["analyze", .. files, "--p", "2,inf", "--scales", "3-6", "--surrogates", "4", "--format", "json", "--report", Page]);
        Assert.Equal(1, run.ExitCode);

        await using var tab = await browser.OpenAsync(new Uri(Page).AbsoluteUri);
        await tab.Expect(".comparison tbody th").ToHaveTextAsync([markup, "noisy.txt", "short.txt", "empty.txt"]);
        await tab.Expect(".comparison .badge").ToContainTextAsync(["Good signal", "Noisy", "Too little data", "Not analysed"]);
        await tab.Expect(".comparison tbody tr:first-child").ToContainTextAsync(run.Json[0].At("c1").GetDouble().ToString("F3", CultureInfo.InvariantCulture));
        await tab.Expect(".comparison tbody tr:first-child").ToContainTextAsync(run.Json[0].At("c1Adjusted").GetDouble().ToString("F3", CultureInfo.InvariantCulture));
        await tab.Expect(".card:has-text('Surrogates: 4')").ToHaveCountAsync(2);
        await tab.Expect(".figures:has(.badge:has-text('Noisy'))").ToContainTextAsync("premature beats");
        await tab.Expect("ul.notice").ToContainTextAsync("skipped");
        await tab.Expect(".settings").ToContainTextAsync("2, ∞");
        await tab.Expect("img").ToHaveCountAsync(0);
        Assert.Contains(await tab.PlottedAsync("c1", "c1", "y"), value => value.Number() is not null);

        // Printing draws the charts that were never scrolled to.
        await tab.Page.PdfAsync();
        await tab.Expect(".chart:visible:not(.js-plotly-plot)").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task An_ECG_has_strips_with_its_beats_marked()
    {
        var samples = new float[30 * 250];
        var beats = Enumerable.Range(0, 37).Select(i => new SyntheticBeat(BeatTime.FromMilliseconds(500 + (800 * i)), IsVentricular: i == 18));
        new SyntheticEcg(250, beats, seed: 1).Read(samples);
        var file = _folder.Write("ecg.csv", ["time,ecg", .. samples.Select((sample, i) => FormattableString.Invariant($"{i / 250.0},{sample:F3}"))]);
        await Cli.RunAsync("analyze", file, "--report", Page);

        await using var tab = await browser.OpenAsync(new Uri(Page).AbsoluteUri);
        await tab.Expect(".ecg-beat").ToHaveCountAsync(12);
        await tab.Expect(".ecg-interval.ink-red").ToHaveCountAsync(0);
        await tab["[aria-label=Strip] button:nth-child(2)"].ClickAsync();
        await tab.Expect(".ecg-beat").ToHaveCountAsync(13);
        await tab.Expect(".ecg-interval.ink-red text").ToContainTextAsync(["ectopic", "ectopic"]);
    }

    [Fact]
    public async Task A_signal_has_the_logscale_diagram_of_the_command_line()
    {
        var run = (await Cli.RunAsync("analyze", TestData.Reference("signal.txt"), "--signal", "--spectrum", "--format", "json", "--report", Page)).Succeeded();

        await using var tab = await browser.OpenAsync(new Uri(Page).AbsoluteUri);
        var plotted = await tab.PlottedAsync("logscale", "uncorrected 0.5", "customdata");

        Assert.Equal(run.Json[0].At("spectra")[1].At("logscale.C1Uncorrected").EnumerateArray().Select(Rhythm.Number), plotted.Select(Rhythm.Number), (a, b) => Math.Abs(a.Value - b.Value) < 1e-7);
        await tab.Expect(".comparison, .indices:visible").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Episodes_are_marked_and_compared()
    {
        string[] names = ["rest", "<a href=x>task</a>"];
        var episodes = _folder.Write("episodes.csv", ["name,start,end", $"{names[0]},0,5m", $"{names[1]},10m,20m"]);
        var run = await Cli.RunAsync("analyze", TestData.Reference("rr.txt"), "--episodes", episodes, "--hf", "0.15-0.5", "--format", "json", "--report", Page);

        await using var tab = await browser.OpenAsync(new Uri(Page).AbsoluteUri);
        await tab.Expect(".parts .comparison tbody th").ToHaveTextAsync(names);
        await tab.Expect("[data-chart=trace] .annotation-text").ToHaveTextAsync(names);
        await tab.Expect("[data-chart=c1] .shapelayer path").ToHaveCountAsync(2);
        await tab.Expect("main a").ToHaveCountAsync(0);
        await tab.Expect(".indices").ToContainTextAsync("from 0.15 to 0.5");

        await tab.Page.ClickAsync(".parts button[value=lfNu]");
        var plotted = await tab.PlottedAsync("parts", "lfNu", "y");
        Assert.Equal(run.Succeeded().Json.Select(part => part.At("hrv.lfNu").Number()), plotted.Select(Rhythm.Number), (a, b) => Math.Abs(a.Value - b.Value) < 1e-7);
    }

    [Fact]
    public async Task The_numbers_of_a_span_are_those_of_the_span()
    {
        var run = (await Cli.RunAsync("analyze", TestData.Reference("rr.txt"), "--from", "20m", "--format", "json", "--report", Page)).Succeeded();

        await using var tab = await browser.OpenAsync(new Uri(Page).AbsoluteUri);
        await tab.Expect(".figure.for-c1 b").ToHaveTextAsync(run.Json[0].At("c1").GetDouble().ToString("F3", CultureInfo.InvariantCulture));
        await tab.Expect(".record").ToContainTextAsync("the shaded part, 18 min 15 s from 20 min");
    }

    // The report shares the output's analysis, whichever that is.
    [Fact]
    public async Task The_page_is_the_same_whatever_else_is_printed()
    {
        var path = _folder.Write("long.txt", Rhythm.Beats(140).Lines());
        (await Cli.RunAsync("analyze", path, "--report", Page)).Succeeded();
        var expected = File.ReadAllText(Page);

        foreach (var flags in new[] { "--windows", "--spectrum", "--q 2" })
        {
            File.Delete(Page);
            (await Cli.RunAsync(["analyze", path, "--report", Page, .. flags.Split(' ')])).Succeeded();
            Assert.True(expected == File.ReadAllText(Page), $"The page differs with {flags}.");
        }
    }

    [Fact]
    public async Task A_recording_is_never_taken_for_the_page_to_write()
    {
        var (first, second) = (_folder.Write("a.txt", ["800"]), _folder.Write("b.txt", ["800"]));

        var run = await Cli.RunAsync("analyze", "--report", first, second);

        Assert.Equal((2, "800"), (run.ExitCode, File.ReadAllText(first).Trim()));
        Assert.Contains(".html", run.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();
}
