using HrvStream.Preprocess;

namespace HrvStream.Ingest.Tests;

public sealed class StampTests
{
    private static readonly Series Long = new(600);

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    [InlineData(300)]
    public void A_dropout_is_a_gap_at_its_place(int lost)
    {
        foreach (var stamp in new Func<Series.Row, string>[] { r => $"{r.Arrival:O}", r => $"{r.Arrival:HH:mm:ss}", r => $"{Math.Floor(r.UnixMs / 1000)}" })
        {
            var recording = Series.Read(Long.Write("time;rr", r => r.I >= 20 && r.I < 20 + lost ? null : $"{stamp(r)};{r.Ms}"));
            Assert.Equal([.. Long.Rr[..20], .. Long.Rr[(20 + lost)..]], Series.RrOf(recording));
            var gap = Assert.Single(Series.GapsOf(recording));
            Assert.Equal(20, gap.Before);
            Assert.Equal(Long.Rr[20..(20 + lost)].Sum(), gap.Ms, 300.0);
            Assert.Contains("dropout", Assert.Single(recording.Warnings));
        }
    }

    [Fact]
    public void Precise_stamps_show_every_lost_beat_exactly()
    {
        var recording = Series.Read(Long.Write("1772409570.000000, IBI", r => r.I % 5 == 3 ? null : $"{r.Elapsed / 1000},{r.S}"));
        Assert.Equal(Long.Rows.Where(r => r.I % 5 != 3).Select(r => BeatTime.FromDate(r.At)), recording.Beats.ToArray().Select(beat => beat.Time));
    }

    [Fact]
    public void Jitter_batches_and_late_delivery_open_no_gap()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var series = new Series(400, 500 + (30 * seed), seed);
            Assert.Empty(Series.GapsOf(Series.Read(series.Write("t,rr", r => $"{r.UnixMs + random.Next(-2000, 2000)},{r.Ms}"))));
            Assert.Empty(Series.GapsOf(Series.Read(series.Write("t,rr", r => $"{Math.Ceiling(r.UnixMs / 5000) * 5000},{r.Ms}"))));

            // The phone sleeps for ten seconds, and then takes what has queued up.
            Assert.Empty(Series.GapsOf(Series.Read(series.Write("t,rr", r => $"{(r.Elapsed is > 50_000 and < 60_000 ? r.UnixMs - r.Elapsed + 60_000 + r.I - 200 : r.UnixMs + random.Next(900))},{r.Ms}"))));
        }
    }

    [Fact]
    public void Jittered_elapsed_times_still_show_a_dropout()
    {
        var random = new Random(1);
        var recording = Series.Read(Long.Write("time,rr", r => r.I is >= 200 and < 230 ? null : $"{(r.Elapsed + random.Next(2500)) / 1000},{r.Ms}"));
        Assert.Equal(200, Assert.Single(Series.GapsOf(recording)).Before);
    }

    [Fact]
    public void Whole_second_stamps_at_60_bpm_are_not_taken_as_precise()
    {
        var text = "t,rr\n" + string.Join('\n', Enumerable.Range(1, 500).Select(i => $"{1772409570 + (i * 1006 / 1000)},{1006 + (i % 2 * 2) - 1}"));
        Assert.Empty(Series.GapsOf(Series.Read(text)));
    }

    [Theory]
    [InlineData(-86_400)]
    [InlineData(-20)]
    [InlineData(20)]
    [InlineData(86_400)]
    public void One_wrong_stamp_moves_nothing(int seconds)
    {
        foreach (var stamp in new Func<Series.Row, DateTime>[] { r => r.Arrival, r => r.At })
        {
            var recording = Series.Read(Long.Write("t,rr", r => $"{stamp(r).AddSeconds(r.I == 200 ? seconds : 0):O},{r.Ms}"));
            Assert.Equal(Long.Rr, Series.RrOf(recording));
            Assert.Empty(Series.GapsOf(recording));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_daylight_saving_step_is_no_gap_and_hides_none(int hours)
    {
        DateTime Local(DateTime utc) => utc.AddHours(utc.Day == 1 ? 2 : 2 + hours);
        var recording = Series.Read(Long.Write("t,rr", r => r.I is >= 300 and < 330 ? null : $"{Local(r.Arrival):yyyy-MM-dd HH:mm:ss},{r.Ms}"));
        Assert.Equal(300, Assert.Single(Series.GapsOf(recording)).Before);
        Assert.Contains("daylight saving", recording.Warnings[0]);
        Assert.Equal(Long.Rr[1..], Series.RrOf(Series.Read(Long.Write("", r => $"{Local(r.At):yyyy-MM-dd HH:mm:ss.fff}"))));
    }

    [Fact]
    public void An_hour_lost_at_another_time_is_a_gap() =>
        Assert.Equal([(300, 3.6e6)], Series.GapsOf(Series.Read(Long.Write("t,rr", r => $"{r.At.AddHours(r.I < 300 ? 0 : 1):yyyy-MM-dd HH:mm:ss.fff},{r.Ms}"))));

    [Fact]
    public void Stamps_that_go_back_never_move_the_timeline_back()
    {
        var recording = Series.Read(Long.Write("t,rr", r => $"{r.Arrival.AddMinutes(r.I < 300 ? 0 : -2):O},{r.Ms}"));
        Assert.Equal(Long.Rr, Series.RrOf(recording));
        Assert.Empty(Series.GapsOf(recording));
        Assert.Contains("go back at interval 301", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Rows_with_the_newest_first_are_turned_round() =>
        Assert.Equal(Long.Rr, Series.RrOf(Series.Read(string.Join('\n', Long.Rows.Reverse().Select(r => $"{r.At:O},{r.Ms}")))));

    [Theory]
    [InlineData("03/04/2026", null, 4, true)]
    [InlineData("03/04/2026", DateOrder.Mdy, 3, false)]
    [InlineData("03.04.2026", null, 4, false)]
    [InlineData("03/14/2026", null, 3, false)]
    [InlineData("14/03/2026", null, 3, false)]
    public void An_open_date_order_is_said(string date, DateOrder? order, int month, bool warns)
    {
        var recording = Series.Read(Long.Write("t;rr", r => $"{date} {r.Arrival.AddHours(9):HH:mm:ss};{r.Ms}"), new() { DateOrder = order });
        Assert.Equal(month, BeatTime.ToDate(recording.Beats.Span[0].Time).Month);
        Assert.Equal(warns, recording.Warnings.Any(warning => warning.Contains("--date-order")));
    }
}
