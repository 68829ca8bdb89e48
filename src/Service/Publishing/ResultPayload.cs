using System.Text.Encodings.Web;
using HrvStream.Pipeline;

namespace HrvStream.Service.Publishing;

/// <summary>A result as its MQTT message has it.</summary>
internal static class ResultPayload
{
    /// <summary>The service's payloads never stand in a page, and people read them in a terminal.</summary>
    public static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    public static byte[] Of(HrvResult result) => ResultJson.Rounded(result, Encoder).ToArray();
}
