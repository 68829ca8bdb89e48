using System.Reflection;
using HrvStream.Mqtt.External;
using HrvStream.Service;
using HrvStream.Service.Health;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Service.Streams;
using Microsoft.Extensions.DependencyInjection;

namespace HrvStream.Mqtt.Tests.External;

public sealed class BreakdownTests
{
    [Theory]
    [InlineData(nameof(IMessageIntake.Submit))]
    [InlineData(nameof(IDeliveryRecord.Delivered))]
    public async Task A_loop_that_dies_stops_the_service(string failingCall)
    {
        using var broker = await new Mosquitto().StartAsync();
        var settings = new ServiceSettings { Mqtt = { Mode = MqttMode.External, Port = broker.Port } };
        settings.Validate();
        await using var services = new ServiceCollection()
            .AddLogging()
            .AddService(settings)
            .AddSoleNode()
            .AddSingleton<IBrokerNotes, NoNotes>()
            .AddSingleton(DispatchProxy.Create<IBeatHistory, Broken>())
            .AddSingleton(DispatchProxy.Create<IMessageIntake, Broken>())
            .AddSingleton(DispatchProxy.Create<IStreamDirectory, Broken>())
            .AddSingleton(DispatchProxy.Create<IDeliveryRecord, Broken>())
            .BuildServiceProvider();
        using var link = ActivatorUtilities.CreateInstance<ExternalLink>(services);
        await link.StartAsync();
        link.TakeBeats();
        await Eventually.True(() => link.IsConnected);

        using var client = await broker.ClientAsync();
        var token = TestContext.Current.CancellationToken;
        if (failingCall == nameof(IMessageIntake.Submit))
        {
            await client.PublishAsync("hrv/s/rr", "800");
        }
        else
        {
            link.Publish(new Outgoing("hrv/s/alert", [], Delivery: new Delivery("s")), result: null, token);
        }

        var breakdown = services.GetRequiredService<ServiceHealth>().Breakdown;
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => breakdown.WaitAsync(Eventually.Patience, token));
        Assert.Equal(failingCall, error.Message);
        await link.StopAsync(new CancellationToken(canceled: true));
    }

    private sealed class NoNotes : IBrokerNotes
    {
        public string Read(string name) => null;

        public void Write(string name, string text) { }
    }

    /// <summary>A part with a bug: it can count, and any other call fails.</summary>
    public class Broken : DispatchProxy
    {
        protected override object Invoke(MethodInfo targetMethod, object[] args) =>
            targetMethod.ReturnType == typeof(int) ? 0 : throw new InvalidOperationException(targetMethod.Name);
    }
}
