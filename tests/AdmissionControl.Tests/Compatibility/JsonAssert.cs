using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.Compatibility;

internal static class JsonAssert
{
    /// <summary>Asserts that all that a release gave is still there, with the same values. An object may have gained keys.</summary>
    /// <param name="path">Names the place in a failure's message.</param>
    public static void Includes(JsonNode? released, JsonNode? actual, string path)
    {
        if (released is JsonObject releasedObject && actual is JsonObject actualObject)
        {
            foreach (var (key, value) in releasedObject)
            {
                Includes(value, actualObject[key], $"{path}.{key}");
            }
        }
        else if (released is JsonArray releasedList && actual is JsonArray actualList)
        {
            Assert.True(releasedList.Count == actualList.Count, $"{path} had {releasedList.Count} items, and now has {actualList.Count}");
            for (var index = 0; index < releasedList.Count; index++)
            {
                Includes(releasedList[index], actualList[index], $"{path}[{index}]");
            }
        }
        else if (!JsonNode.DeepEquals(released, actual))
        {
            Assert.Fail($"{path} was {released?.ToJsonString()}, and is now {actual?.ToJsonString() ?? "missing"}");
        }
    }
}
