using System.Text.RegularExpressions;
using HrvStream.Mqtt.Embedded.Routing;
using HrvStream.Service.Messaging;

namespace HrvStream.Mqtt.Tests.Embedded;

public class FilterTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void Both_indexes_find_just_what_MQTT_says_matches()
    {
        var filters = Enumerable.Range(0, 600).Select(_ => Levels("hrv", "a", "ab", "", "+", "+", "#")).Where(TopicFilter.IsValid).Distinct().ToList();
        var topics = Enumerable.Range(0, 300).Select(_ => Levels("hrv", "hrv", "a", "ab", "")).Where(topic => topic.Length > 0).Distinct().ToList();
        var index = new FilterIndex<string>();
        filters.ForEach(filter => index.Add(filter, filter));
        var retained = new RetainedMessages(new Topics("hrv"));
        topics.ForEach(topic => retained.Set(new BrokerMessage(1, new(topic, [1])), result: null));
        var patterns = filters.ToDictionary(filter => filter, PatternOf);

        foreach (var topic in topics)
        {
            var found = new List<string>();
            index.Match(topic, found);
            Assert.Equal(filters.Where(filter => patterns[filter].IsMatch(topic)).Order(), found.Order());
        }

        foreach (var filter in filters)
        {
            Assert.Equal(topics.Where(topic => patterns[filter].IsMatch(topic)).Order(), retained.Matching(filter).Select(message => message.Topic).Order());
        }
    }

    private static Regex PatternOf(string filter) => new($"^{filter.Replace("+", "[^/]*").Replace("/#", "(/.*)?").Replace("#", ".*")}$");

    private string Levels(params string[] choices) => string.Join('/', _random.GetItems(choices, _random.Next(1, 5)));
}
