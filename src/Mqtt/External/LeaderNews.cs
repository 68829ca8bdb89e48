using HrvStream.Service.Nodes;

namespace HrvStream.Mqtt.External;

/// <summary>Passes on to a cluster's other nodes what only the leading one can find out about the broker, since it alone has the session and the will.</summary>
internal sealed class LeaderNews
{
    private const string RetainAgain = "retain-again";
    private const string BrokerLacks = "broker-lacks";

    private static readonly TimeSpan LacksRound = TimeSpan.FromSeconds(1);

    private readonly INodes _nodes;

    /// <param name="nodes">Whom to tell.</param>
    /// <param name="answers">Where this node is told.</param>
    /// <param name="onRetainedLost">Called when the leader says that the broker has lost its retained messages.</param>
    /// <param name="onLacks">Called, again and again, with what the leader says that the broker lacks.</param>
    public LeaderNews(INodes nodes, Answers answers, Action onRetainedLost, Action<Features> onLacks)
    {
        _nodes = nodes;
        answers.Add(RetainAgain, _ =>
        {
            onRetainedLost();
            return Array.Empty<byte>();
        });
        answers.Add(BrokerLacks, request =>
        {
            onLacks((Features)request[0]);
            return Array.Empty<byte>();
        });
    }

    /// <summary>A node that does not answer is about to lose its streams, and their new owners publish them anyway.</summary>
    public void TellRetainedLost() => Tell(RetainAgain, []);

    /// <summary>Says it every second until cancelled, so that a node that joins, or misses a call, learns it too.</summary>
    /// <param name="lacks">Gives what the broker lacks, or null while that is not known.</param>
    /// <param name="leading">Ends it.</param>
    public async Task KeepTellingLacksAsync(Func<Features?> lacks, CancellationToken leading)
    {
        while (!leading.IsCancellationRequested)
        {
            if (lacks() is { } known)
            {
                Tell(BrokerLacks, [(byte)known]);
            }

            await Task.Delay(LacksRound, leading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Tell(string question, byte[] request)
    {
        foreach (var node in _nodes.Others)
        {
            _ = _nodes.AskAsync(node, question, request, CancellationToken.None);
        }
    }
}
