using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>The codecs give the same bytes and the same text on every runtime.</summary>
    public static class ProtocolCases
    {
        public static void A_record_has_its_layout()
        {
            var header = new NodeRecord { Boot = 0x01020304 };
            header.Sender = Ids.Hash("a");
            byte[] expected =
            {
                1, 0, 0, 0, 0x2C, 0x29, 0x0C, 0xE4, 4, 3, 2, 1, 0, 0, 0, 0, 7, 0, 0, 0,
                0, 0, 0, 0x3F, 0, 0, 0x80, 0xBF, 0, 0, 0, 0x41, 0, 0, 0, 0, 0, 0, 0x40, 0x40, 0xCD, 0xCC, 0xCC, 0x3D,
            };

            float[] values = { 0.5f, -1, 8, 0, 3, 0.1f };
            Check.That(
                Bytes.Same(expected, NodeRecord.Encode(header.Sender, header.Boot, 0, 7, values, null)), "the bytes");

            var read = new NodeRecord();
            Check.That(read.TryRead(expected), "it reads back");
            Check.That(
                read.Sender == header.Sender && read.Boot == header.Boot && read.Values[5] == 0.1f, "its values");

            expected[42] = 0xC0;
            expected[43] = 0x7F;
            Check.That(!read.TryRead(expected), "NaN is refused");
        }

        public static void Tiles_spell_their_path_and_the_border_ones_extend_outwards()
        {
            var workspace = new Workspace(new float[] { -4, 0, 4, 0, 4, 2, -4, 2 });

            Check.That(Tiles.Index(workspace, 0, 1) == 80 && Tiles.Index(workspace, 1, 2) == 32, "tiles are square");
            Check.That(Tiles.Index(workspace, 0, -1e9f) == 0 && Tiles.Index(workspace, 0, 4) == 127, "the border");
            Check.That(Tiles.Path(80, 33, 1) == "at/1/2/1/0/0/0/2", "a tile");
            Check.That(Tiles.Path(64, 32, 32) == "at/1/2/#" && Tiles.Path(0, 0, 128) == "at/#", "blocks");
        }

        public static void Json_is_written_without_the_runtimes_float_formatting()
        {
            string json = new JsonWriter().Number("a", 14).Number("b", -0.1f).Number("c", 1.5e-7f).Number("d", 2e10f)
                .Number("e", 0).Number("f", float.NaN).Number("g", 1, false).Text("h", "x\"y")
                .Flag("i", true).ToString();

            Check.That(
                json == "{\"a\":14,\"b\":-0.1,\"c\":0.00000015,\"d\":20000000000,\"e\":0,\"f\":null,\"g\":null,"
                    + "\"h\":\"x\\\"y\",\"i\":true}",
                json);
        }

        public static void Json_is_read_as_people_write_it()
        {
            byte[] text = Bytes.Of(
                "BOM { \"x\" : -1.25E+2,\r\n\t\"y\":0.1, \"big\":1e99,"
                + " \"t\":\"\\u2019\\\"\", \"e\":\"\", \"n\":null }\n");
            new byte[] { 0xEF, 0xBB, 0xBF }.CopyTo(text, 0);
            var json = new JsonReader(text);

            Check.That(json.Next() && json.Key == "x" && json.IsNumber && json.Number == -125, "an exponent");
            Check.That(json.Next() && json.Number == 0.1f && json.Raw == "0.1", "the nearest float");
            Check.That(json.Next() && !json.IsNumber, "a number out of range");
            Check.That(json.Next() && json.Text == "\u2019\"", "escapes");
            Check.That(json.Next() && json.Text != null && json.Text.Length == 0, "empty text");
            Check.That(json.Next() && json.Text == null && !json.IsNumber && json.Raw == "null", "a literal");
            Check.That(!json.Next() && !json.Failed, "the end");

            json = new JsonReader(Bytes.Of("{\"x\":1.5x}"));
            Check.That(!json.Next() && json.Failed, "a number with a tail fails");
        }
    }
}
