using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>The flat JSON on <c>mean/&lt;name&gt;</c>.</summary>
    internal static class MeanCodec
    {
        internal const string Leaf = "mean/";

        internal static byte[] Write(Summary summary, float covered, Tally sum, bool hasOtherUnits)
        {
            JsonWriter json = new JsonWriter()
                .Number("mean", summary.Mean, summary.Weight > 0)
                .Number("min", summary.Min, summary.Nodes > 0)
                .Number("max", summary.Max, summary.Nodes > 0)
                .Whole("nodes", summary.Nodes)
                .Number("weight", summary.Weight)
                .Number("covered", covered);
            json = hasOtherUnits ? json.Flag("mixedUnits", true) : json;
            json = sum.IsOverLimit ? json.Flag("overLimit", true) : json;
            return json.Flag("complete", !sum.IsOverLimit && !sum.IsUnsettled).ToBytes();
        }

        /// <summary>Says that no node has the reading.</summary>
        internal static byte[] WriteNone() => Write(new Summary("", 0), 0, new Tally(), hasOtherUnits: false);

        /// <summary>Null if the payload is malformed, or says that no node has the reading.</summary>
        internal static Summary? Read(string name, byte[] payload)
        {
            var summary = new Summary(name, Ids.Hash(name));
            var json = new JsonReader(payload);
            while (json.Next())
            {
                float number = json.IsNumber ? json.Number : float.NaN;
                switch (json.Key)
                {
                    case "mean":
                        summary.Mean = number;
                        break;
                    case "min":
                        summary.Min = number;
                        break;
                    case "max":
                        summary.Max = number;
                        break;
                    case "weight":
                        summary.Weight = number;
                        break;
                    case "covered":
                        summary.Covered = number;
                        break;
                    case "nodes":
                        summary.Nodes = json.IsNumber ? (int)number : 0;
                        break;
                    case "complete":
                        summary.IsComplete = json.Raw == "true";
                        break;
                }
            }

            return json.Failed || summary.Nodes <= 0 ? null : summary;
        }
    }
}
