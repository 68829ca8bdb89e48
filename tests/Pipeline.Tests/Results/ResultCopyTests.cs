using System.Text.Json;
using System.Text.Json.Nodes;
using static HrvStream.Pipeline.Tests.Feeds;

namespace HrvStream.Pipeline.Tests;

/// <summary>The hand-written copies of a result, as JSON and in a slot, against the framework's view of its properties.</summary>
public sealed class ResultCopyTests
{
    private static readonly JsonSerializerOptions Plain = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    [Fact]
    public void A_slot_gives_back_every_property_of_the_last_result()
    {
        var results = Results("s");
        var slot = new ResultSlot();
        foreach (var result in results.Concat(Enumerable.Reverse(results)))
        {
            slot.Set(result);
            Assert.Equal(JsonSerializer.Serialize(result, Plain), JsonSerializer.Serialize(slot.Get(), Plain));
        }
    }

    [Fact]
    public void The_json_has_every_property_of_the_estimates_and_indices()
    {
        foreach (var result in Results("s"))
        {
            var json = JsonNode.Parse(result.ToJson());
            Assert.Equal(JsonSerializer.Serialize(result.End.UtcDateTime), json["end"].ToJsonString());
            Assert.Equal(result.Reason, (string)json["reason"]);
            Assert.True(JsonNode.DeepEquals(JsonSerializer.SerializeToNode(result.Hrv, Plain), json["hrv"]));
            Assert.True(JsonNode.DeepEquals(JsonSerializer.SerializeToNode(result.Quality, Plain), json["quality"]));
            Assert.Equal(result.Estimates.Count, json["estimates"]?.AsArray().Count ?? 0);
            foreach (var (i, estimate) in result.Estimates.Index())
            {
                foreach (var (name, value) in JsonSerializer.SerializeToNode(estimate, Plain).AsObject().Where(property => property.Key != "p"))
                {
                    var expected = value is JsonObject interval ? new JsonArray(interval["low"].DeepClone(), interval["high"].DeepClone()) : value;
                    Assert.True(JsonNode.DeepEquals(expected, json["estimates"][i][name]), name);
                }
            }
        }
    }

    [Theory]
    [InlineData("bed-1.a_b", 1)]
    [InlineData("</script> \"Zoë\" \\ \n 心", 1)]
    [InlineData("a", 10_000)]
    public void A_name_is_escaped_as_the_framework_does_it(string part, int repeats)
    {
        var name = string.Concat(Enumerable.Repeat(part, repeats));
        var result = new HrvRecord(name, Beats(SyntheticBeats.Intervals(100)), new HrvOptions()).Analyze();
        Assert.StartsWith($$"""{"schema":1,"stream":{{JsonSerializer.Serialize(name)}},"window":"all",""", result.ToJson());
    }

    // They go from insufficient to ok, with estimates that are adjusted and estimates that have no η.
    private static List<HrvResult> Results(string stream)
    {
        var options = new HrvOptions();
        options.Analysis.P = [1, double.PositiveInfinity];
        List<HrvResult> results = [];
        new HrvMonitor(stream, options, results.Add).Push(Beats(SyntheticBeats.Intervals(500)));
        Assert.Contains(results, result => result.C1Adjusted is not null);
        Assert.Contains(results, result => result.Reason is not null);
        return results;
    }
}
