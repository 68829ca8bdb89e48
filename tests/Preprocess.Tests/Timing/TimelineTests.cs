namespace HrvStream.Preprocess.Tests;

public class TimelineTests
{
    private const long Ms = TimeSpan.TicksPerMillisecond;
    private const long T0 = 1_700_000_000_000;

    private readonly List<Beat> _beats = [];
    private Timeline _timeline = new();

    [Fact]
    public void A_stamp_anchors_the_last_beat_and_intervals_advance_from_it()
    {
        Send([812, 790], T0);
        Send([805], T0 + 805);
        Assert.Equal([T0 - 790, T0, T0 + 805], _beats.Select(beat => beat.Time / Ms));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Jitter_of_two_seconds_makes_neither_gaps_nor_repeats(int seed)
    {
        var random = new Random(seed);
        var time = T0;
        for (var i = 0; i < 5000; i++)
        {
            var rr = 700 + random.Next(200) + (i * 1e-6);
            time += (long)rr;
            Assert.Equal(PlacementKind.New, Send([rr], time + random.Next(-1000, 1000)));
        }

        Assert.All(_beats.Zip(_beats.Skip(1)), pair => Assert.Equal(pair.First.Time, pair.Second.Start));
    }

    [Fact]
    public void A_clear_lead_is_a_gap_that_ends_at_the_stamp()
    {
        Send([800], T0);
        Send([800, 810], T0 + 60_000);
        Assert.Equal([T0, T0 + 59_190, T0 + 60_000], _beats.Select(beat => beat.Time / Ms));
    }

    [Fact]
    public void A_short_lead_is_a_gap_only_when_the_sender_shows_a_loss()
    {
        Send([800], T0, 1);
        Send([810], T0 + 2000, 2);
        Assert.Equal(T0 + 810, _beats[^1].Time / Ms);
        Send([820], T0 + 3000, 4);
        Assert.Equal(T0 + 3000, _beats[^1].Time / Ms);
        Assert.True(_timeline.Interrupt());
        Send([830], T0 + 5000, 5);
        Assert.Equal(T0 + 5000, _beats[^1].Time / Ms);
    }

    [Fact]
    public void Without_stamps_beats_may_outrun_the_clock_and_arrival_shows_gaps()
    {
        for (var i = 0; i < 100; i++)
        {
            Send([800], now: T0);
        }

        Assert.Equal(T0 + (99 * 800), _beats[^1].Time / Ms);
        Send([800], now: T0 + 600_000);
        Assert.Equal(T0 + 600_000, _beats[^1].Time / Ms);
    }

    [Theory]
    [InlineData(true, true, 1000)]
    [InlineData(true, false, 1000)]
    [InlineData(false, true, 1000)]
    [InlineData(true, true, 1)]
    [InlineData(true, false, 1)]
    [InlineData(false, true, 1)]
    public void Resends_change_nothing_even_across_a_save(bool stamped, bool numbered, int resent)
    {
        var (random, time) = (new Random(7), T0);
        var messages = Enumerable.Range(0, 1500).Select(i =>
        {
            double[] rr = [700 + random.Next(200), 700 + random.Next(200)];
            return (Rr: rr, T: stamped ? time += (long)rr.Sum() : (long?)null, Seq: numbered ? i : (long?)null);
        }).ToList();
        messages.ForEach(message => Send(message.Rr, message.T, message.Seq));
        _timeline = new Timeline(_timeline.State, _timeline.Fingerprints);
        Assert.All(messages.TakeLast(resent), message => Assert.NotEqual(PlacementKind.New, Send(message.Rr, message.T, message.Seq)));
        Assert.Equal(3000, _beats.Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sender_that_restarts_its_numbers_carries_on(bool stamped)
    {
        for (var i = 0; i < 40; i++)
        {
            Assert.Equal(PlacementKind.New, Send([800 + i], stamped ? T0 + (820 * i) : null, i % 10));
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_resend_across_a_wrap_of_the_numbers_changes_nothing(bool stamped)
    {
        for (var i = 0; i < 200; i++)
        {
            Send([800 + (i % 100)], stamped ? T0 + (850 * (i % 100)) : null, (200 + (i % 100)) % 256, now: T0 + 85_000 * (stamped ? 1 : 0));
        }

        Assert.Equal(100, _beats.Count);
    }

    [Fact]
    public void Batched_beats_may_share_a_stamp()
    {
        Send([800], T0, 1);
        Assert.Equal(PlacementKind.New, Send([800], T0, 2));
        Assert.Equal(PlacementKind.New, Send([790], T0));
        Assert.Equal(PlacementKind.Repeat, Send([790], T0));
    }

    [Fact]
    public void A_resend_that_is_cut_differently_adds_only_its_new_beats()
    {
        Send([800], T0);
        Send([810], T0 + 810);
        Send([820], T0 + 1630);
        Send([810, 820, 830], T0 + 2460);
        Assert.Equal([800, 810, 820, 830], _beats.Select(beat => beat.Rr));
    }

    [Fact]
    public void A_clock_that_is_set_back_never_moves_the_timeline_back()
    {
        Send([800], T0, 1);
        Assert.Equal(PlacementKind.Late, Send([805], T0 - 3_600_000));
        Assert.Equal(PlacementKind.Late, Send([810], T0 - 3_600_000, 2));
        Assert.Equal(PlacementKind.New, Send([810], T0 - 3_600_000, 2, now: T0 + 810));
        Assert.Equal(T0 + 810, _beats[^1].Time / Ms);
    }

    [Fact]
    public void A_stamp_over_five_minutes_ahead_is_refused()
    {
        Assert.Equal(PlacementKind.Future, Send([800], T0 + 300_001, now: T0));
        Assert.Equal(PlacementKind.New, Send([800], T0 + 300_000, now: T0));
    }

    private PlacementKind Send(double[] rr, long? t = null, long? seq = null, long now = T0 + 100_000_000)
    {
        var placement = _timeline.Place(rr, t * Ms, seq, now * Ms);
        if (placement.Kind == PlacementKind.New)
        {
            var beats = new Beat[rr.Length - placement.Skip];
            _timeline.Advance(rr.AsSpan(placement.Skip), t * Ms, seq, placement.Start, beats);
            _beats.AddRange(beats);
        }

        return placement.Kind;
    }
}
