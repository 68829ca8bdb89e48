namespace HrvStream.Ingest.Tests;

public sealed class StrayLineTests
{
    private static readonly Series Adult = Series.Adult;

    [Theory]
    [InlineData("@", 0)]
    [InlineData("8l2", 0)]
    [InlineData("NaN", 0)]
    [InlineData("#DIV/0!", 0)]
    [InlineData("inf", 0)]
    [InlineData("about 812", 0)]
    [InlineData("@", 1)]
    [InlineData("RR", 2)]
    [InlineData("Lap 2", 60)]
    [InlineData("1,2,3", 60)]
    [InlineData("12 34", 60)]
    [InlineData("#VALUE!", 60)]
    [InlineData("Infinity", 60)]
    [InlineData("0", 60)]
    [InlineData("-812", 60)]
    [InlineData("8\u00012", 119)]
    public void A_stray_line_costs_one_warning_with_its_number(string stray, int before)
    {
        var recording = Series.Read(Adult.Write("rr", r => r.I == before ? $"{stray}\r\n{r.Ms}" : $"{r.Ms}"));
        Assert.Equal(Adult.Rr, Series.RrOf(recording));
        Assert.StartsWith($"Line {before + 2} ", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData("own CSV", "Total,108000,")]
    [InlineData("pandas", "Mean,900")]
    [InlineData("Polar Sensor Logger", "Phone timestamp;RR-interval [ms]")]
    [InlineData("Polar Sensor Logger", "2026-03-02T00:0")]
    public void A_footer_is_not_a_beat(string layout, string footer)
    {
        var write = Layouts.WithoutClock.GetValueOrDefault(layout) ?? Layouts.WithClock[layout];
        var recording = Series.Read($"{write(Adult)}\n{footer}");
        Assert.Equal(Adult.Rr, Series.RrOf(recording));
        Assert.StartsWith("Line 122 ", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Damage_in_another_column_loses_no_interval_even_in_the_first_row()
    {
        var recording = Series.Read(Adult.Write("time;hr;rr", r => $"{r.At:O};{(r.I % 50 == 0 ? "about " : "")}{r.Bpm};{r.Ms}"));
        Assert.Equal(Adult.Rr, Series.RrOf(recording));
    }

    [Fact]
    public void A_count_above_and_a_sum_below_are_not_beats()
    {
        Assert.Equal(Adult.Rr, Series.RrOf(Series.Read(Adult.Write("120", r => $"{r.S}"))));
        Assert.Equal(Adult.Rr, Series.RrOf(Series.Read(Adult.Write("", r => $"{r.Ms}", $"\n{Adult.Rr.Sum()}"))));
    }

    [Fact]
    public void Zeros_before_the_strap_finds_the_heart_are_skipped() =>
        Assert.Equal(Adult.Rr, Series.RrOf(Series.Read(Adult.Write(string.Join('\n', new int[900]), r => $"{r.Ms}"))));

    [Fact]
    public void Warnings_are_capped()
    {
        var warnings = Series.Read(Adult.Write("", r => r.I % 4 == 3 ? "?" : $"{r.Ms}")).Warnings;
        Assert.Equal((21, "10 more were skipped."), (warnings.Count, warnings[^1]));
    }

    [Theory]
    [InlineData("own CSV", 1)]
    [InlineData("pandas", 100)]
    [InlineData("Polar Sensor Logger", 200)]
    public void A_damaged_row_leaves_a_gap_and_an_inserted_one_does_not(string layout, double tolerance)
    {
        var lines = (Layouts.WithoutClock.GetValueOrDefault(layout) ?? Layouts.WithClock[layout])(Adult).Split('\n');
        var gap = Assert.Single(Series.GapsOf(Series.Read(string.Join('\n', [.. lines[..51], "?!", .. lines[52..]]))));
        Assert.Equal(50, gap.Before);
        Assert.Equal(Adult.Rr[50], gap.Ms, tolerance);
        Assert.Empty(Series.GapsOf(Series.Read(string.Join('\n', [.. lines[..51], "?!", .. lines[51..]]))));
    }

    [Theory]
    [InlineData("?")]
    [InlineData("3.5")]
    [InlineData("999.5")]
    public void A_damaged_beat_time_does_not_join_its_neighbours(string damaged)
    {
        var recording = Series.Read(Adult.Write("0", r => r.I == 50 ? damaged : $"{r.Elapsed / 1000}"));
        Assert.Equal([.. Adult.Rr[..50], .. Adult.Rr[52..]], Series.RrOf(recording));
        Assert.Equal([(50, Adult.Rr[50] + Adult.Rr[51])], Series.GapsOf(recording));
        Assert.StartsWith("Line 52 ", recording.Warnings[0]);
    }

    [Fact]
    public void An_interval_of_over_an_hour_is_a_gap() => Assert.Equal([(2, 7.2e6)], Series.GapsOf(Series.Read("812\n790\n7200000\n801")));
}
