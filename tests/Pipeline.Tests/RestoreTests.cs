using System.Collections.Concurrent;
using HrvStream.Ingest;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace HrvStream.Pipeline.Tests;

public sealed class RestoreTests
{
    [Fact]
    public void A_stream_takes_beats_before_it_has_windows_and_then_gets_them_ahead_of_the_silent_ones()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(SyntheticBeats.Origin));
        var hub = new HubContext(new HubPlan(new()), clock, NullLogger.Instance);
        var back = new ConcurrentQueue<string>();
        hub.Statuses.Subscribe(status => back.Enqueue(status.Stream));
        var shard = new Shard(hub);
        var intake = new Intake(hub, new StoredJournal(clock.GetUtcNow()), [shard]);
        string[] streams = [.. Enumerable.Range(0, 200).Select(i => $"s{i}")];
        var receipt = new AwaitedReceipt();

        intake.Process([.. streams.Select(stream => new Submission(SubmissionKind.Restore, stream))]);
        intake.Process([new(SubmissionKind.Message, "s199", receipt) { Message = new(new[] { 800.0 }), Arrival = clock.GetUtcNow() }]);
        Assert.True(receipt.Task.IsCompletedSuccessfully);
        Assert.Equal(1, intake.Placer.BeatsTaken);
        Assert.True(intake.HasColdStreams);

        while (intake.HasColdStreams)
        {
            intake.Process([]);
        }

        shard.Close();
        Assert.True(SpinWait.SpinUntil(() => shard.Completion.IsCompletedSuccessfully, TimeSpan.FromMinutes(1)));
        Assert.Equal([.. streams[..32], "s199", .. streams[32..199]], back);
    }

    [Theory]
    [InlineData(0, ErrorCodes.TooManyStreams)]
    [InlineData(2, "")]
    public async Task Restored_streams_keep_out_a_sending_one_only_if_they_are_not_idle(int silentHours, string refusal)
    {
        var clock = new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(SyntheticBeats.Origin));
        var options = new HrvOptions();
        options.Streams.Max = 100;
        var hub = new HubContext(new HubPlan(options), clock, NullLogger.Instance);
        var shard = new Shard(hub);
        var intake = new Intake(hub, new StoredJournal(clock.GetUtcNow().AddHours(-silentHours)), [shard]);
        var receipt = new AwaitedReceipt();

        intake.Process([.. Enumerable.Range(0, 100).Select(i => new Submission(SubmissionKind.Restore, $"s{i}"))]);
        intake.Process([new(SubmissionKind.Message, "new", receipt) { Message = new(new[] { 800.0 }), Arrival = clock.GetUtcNow() }]);
        shard.Close();

        Assert.Equal(refusal, (await receipt.Task)?.Code ?? "");
        Assert.Equal(100, intake.Loaded);
    }

    /// <summary>Has every stream stored, though without beats.</summary>
    private sealed class StoredJournal(DateTimeOffset lastArrival) : IBeatJournal
    {
        public SavedStream Open(string stream) => new(new MemoryTimeline(TimeSpan.TicksPerHour, 0).Timeline, 0, lastArrival, [], () => false);

        public void Append(SavedStream stream, in BeatMessage message, DateTimeOffset arrival, bool hasBeats)
        {
        }

        public void Released(string stream)
        {
        }

        public void Close(string stream)
        {
        }

        public bool Delete(string stream) => false;

        public void Commit()
        {
        }
    }
}
