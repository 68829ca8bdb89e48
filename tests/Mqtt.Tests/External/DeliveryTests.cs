using System.Collections.Concurrent;
using System.Text;
using HrvStream.Mqtt.External;
using HrvStream.Service.Publishing;

namespace HrvStream.Mqtt.Tests.External;

/// <summary>The delivery protocol, against answers that only a script gives on demand.</summary>
public sealed class DeliveryTests
{
    private const int QuotaExceeded = 0x97;
    private const string ControlTopic = "control";

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task What_was_in_flight_is_sent_again_with_DUP_and_its_identifier()
    {
        using var broker = new ScriptedBroker { Answer = message => message.Dup ? 0 : ScriptedBroker.HangUp };
        await DeliverAsync(broker, [Message("a", 0)]);
        Assert.Equal([false, true], broker.Seen.Select(message => message.Dup));
        Assert.Single(broker.Seen.Select(message => message.Id).Distinct());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Through_passing_failures_and_outages_all_is_delivered_and_the_newest_comes_last(int seed)
    {
        var random = new Random(seed);
        var faults = Enumerable.Range(0, 4).Select(_ => random.Next(300)).ToHashSet();
        var count = 0;
        using var broker = new ScriptedBroker
        {
            Answer = _ => faults.Contains(count++) ? random.GetItems([QuotaExceeded, 0x80, ScriptedBroker.HangUp], 1)[0] : 0,
        };
        Outgoing[] messages = [.. Enumerable.Range(0, 300).Select(i => Message($"t{i % 7}", i))];
        var settled = await DeliverAsync(broker, messages);

        Assert.Equal(messages, settled.Select(outcome => outcome.Message));
        Assert.All(settled, outcome => Assert.Null(outcome.Refusal));
        Assert.Equal(300, broker.Taken.Where(message => message.Topic != ControlTopic).DistinctBy(message => message.Text).Count());
        Assert.All(messages[^7..], newest => Assert.Equal(Text(newest), broker.Taken.Last(message => message.Topic == newest.Topic).Text));
    }

    [Fact]
    public async Task A_result_that_was_put_off_does_not_replace_a_newer_one()
    {
        var answers = new Queue<int>([QuotaExceeded]);
        using var broker = new ScriptedBroker { Answer = _ => answers.TryDequeue(out var code) ? code : 0 };
        await DeliverAsync(broker, [Message("a", 0), Message("a", 1), Message("b", 2)]);
        Assert.Equal(["1", "2", "0", "1"], broker.Taken.Select(message => message.Text));
    }

    [Theory]
    [InlineData(QuotaExceeded)]
    [InlineData(ScriptedBroker.HangUp)]
    public async Task A_topic_that_always_fails_is_given_up_once_and_holds_up_no_other(int answer)
    {
        using var broker = new ScriptedBroker { Answer = message => message.Topic == "bad" ? answer : 0 };
        var settled = await DeliverAsync(broker, [.. Enumerable.Range(10, 40).Select(i => Message(i % 2 == 0 ? "bad" : "good", i))]);
        Assert.All(settled, outcome => Assert.Equal(outcome.Message.Topic == "bad" ? RefusalKind.GivenUp : null, outcome.Refusal?.Kind));
        Assert.Equal(20, broker.Taken.Where(message => message.Topic == "good").DistinctBy(message => message.Text).Count());
    }

    [Theory]
    [InlineData(QuotaExceeded)]
    [InlineData(ScriptedBroker.HangUp)]
    public async Task Nothing_is_given_up_while_the_broker_takes_nothing(int answer)
    {
        var failures = 7;
        using var broker = new ScriptedBroker { Answer = _ => failures-- > 0 ? answer : 0 };
        var settled = await DeliverAsync(broker, [Message("a", 0)]);
        Assert.Null(Assert.Single(settled).Refusal);
        Assert.Contains(broker.Seen, message => message.Topic == ControlTopic);
        Assert.True(broker.Taken.Last().Retain);
    }

    [Fact]
    public async Task The_retain_flag_is_dropped_for_a_broker_that_hangs_up_on_it_unannounced()
    {
        using var broker = new ScriptedBroker { Answer = message => message.Retain ? ScriptedBroker.HangUp : 0 };
        var settled = await DeliverAsync(broker, [.. Enumerable.Range(0, 50).Select(i => Message("a", i))]);
        Assert.All(settled, outcome => Assert.Null(outcome.Refusal));
        Assert.DoesNotContain(broker.Seen, message => message.Retain && message.Text is not ("0" or "1"));
    }

    [Fact]
    public async Task A_message_that_is_never_answered_is_sent_again()
    {
        Effort.SkipUnlessLong();
        using var broker = new ScriptedBroker { Answer = message => message.Dup ? 0 : ScriptedBroker.Silence };
        var settled = await DeliverAsync(broker, [Message("a", 0)]);
        Assert.Null(Assert.Single(settled).Refusal);
    }

    [Fact]
    public async Task On_a_broker_with_quotas_the_service_sends_a_result_again_and_warns_of_a_short_session()
    {
        var refusals = 3;
        var welcome = ScriptedBroker.Welcome();
        welcome.SessionExpiryInterval = 3600;
        using var broker = new ScriptedBroker
        {
            Greet = _ => welcome,
            Answer = message => message.Topic.Contains("/result/", StringComparison.Ordinal) && refusals-- > 0 ? QuotaExceeded : 0,
        };
        await using var service = new ServiceProcess("Mqtt:Mode=External") { MqttPort = broker.Port };
        await service.RestartAsync();
        var feed = new Feed("s", 200, largestMessage: 200);
        await service.PostAsync(feed);
        await Eventually.True(() => broker.Taken.Where(message => message.Topic.StartsWith("hrv/s/result/", StringComparison.Ordinal)).DistinctBy(message => message.Text).Count() == feed.Results.Count);
        Assert.True(refusals < 0);
        await service.LogsAsync("keeps our session for 01:00:00 only");
        Assert.DoesNotContain("set aside", service.Log);
    }

    private static Outgoing Message(string topic, int number) => new(topic, Encoding.UTF8.GetBytes($"{number}"), Retain: true);

    private static string Text(Outgoing message) => Encoding.UTF8.GetString(message.Payload);

    private static async Task<List<(Outgoing Message, Refusal Refusal)>> DeliverAsync(ScriptedBroker broker, Outgoing[] messages)
    {
        var settled = new ConcurrentQueue<(Outgoing, Refusal)>();
        var rules = new DeliveryRules(500, code => Reasons.IsPassing(code) || Reasons.IsVague(code), TimeSpan.FromMilliseconds(250), () => new Outgoing(ControlTopic, []));
        var window = new PublishWindow(rules, (message, refusal) => settled.Enqueue((message, refusal)));
        Array.ForEach(messages, message => window.Publish(message));
        await broker.TakeAllAsync(window, Token);
        return [.. settled];
    }
}
