using HrvStream.Pipeline;
using HrvStream.Service.Messaging;

namespace HrvStream.Mqtt.Embedded.Routing;

/// <summary>The last retained message of each of the service's topics. They are filed by stream, so that a device that subscribes to its own costs no search.</summary>
internal sealed class RetainedMessages(Topics topics)
{
    private readonly Dictionary<string, List<RetainedMessage>> _byStream = [];

    public int Count { get; private set; }

    public IEnumerable<RetainedMessage> All => _byStream.Values.SelectMany(messages => messages);

    /// <summary>Replaces the message of its topic. An empty one only clears it.</summary>
    public void Set(BrokerMessage message, HrvResult? result)
    {
        if (message.Published.Payload.IsEmpty)
        {
            Clear(message.Topic);
        }
        else
        {
            FindOrAdd(message.Topic).Set(message, result);
        }
    }

    public void Forget(string stream) => Count -= _byStream.Remove(stream, out var messages) ? messages.Count : 0;

    public IEnumerable<BrokerMessage> Matching(string filter)
    {
        var stream = StreamOf(TopicFilter.Stem(filter)).ToString();
        var candidates = stream.Length == 0 ? All : _byStream.GetValueOrDefault(stream) ?? [];
        return candidates.Where(message => TopicFilter.Matches(filter, message.Topic)).Select(message => message.Get());
    }

    private RetainedMessage FindOrAdd(string topic)
    {
        var byStream = _byStream.GetAlternateLookup<ReadOnlySpan<char>>();
        var stream = StreamOf(topic);
        if (!byStream.TryGetValue(stream, out var messages))
        {
            messages = [];
            byStream[stream] = messages;
        }

        foreach (var message in messages)
        {
            if (message.Topic == topic)
            {
                return message;
            }
        }

        messages.Add(new RetainedMessage(topic));
        Count++;
        return messages[^1];
    }

    private void Clear(string topic)
    {
        var stream = StreamOf(topic).ToString();
        if (_byStream.TryGetValue(stream, out var messages))
        {
            Count -= messages.RemoveAll(message => message.Topic == topic);
            if (messages.Count == 0)
            {
                _byStream.Remove(stream);
            }
        }
    }

    private ReadOnlySpan<char> StreamOf(string topic) => topics.TrySplit(topic, out var stream, out _) ? stream : [];
}
