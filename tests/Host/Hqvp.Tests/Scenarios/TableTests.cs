using System.Text;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class TableTests
{
    private const string Clean = "id,x,y\na,1.5,-2.25\nb,30,4\n";

    private static readonly Agent[] Expected = [new("a", 1.5, -2.25), new("b", 30, 4)];

    [Theory]
    [InlineData(Clean)]
    [InlineData("ID;X (m);Y (m)\r\na;1,5;-2,25\r\nb;30;4")]
    [InlineData("node\tpos_x\tpos_y\ra\t1.5\t-2.25\rb\t30\t4\r")]
    [InlineData("id\t\tx\ty\na\t1.5\t\t-2.25\nb\t30\t\t4\n")]
    [InlineData("# id  X (m)  Y (m)\n  a   1,5  -2,25\n  b   30   4\n")]
    [InlineData("| id | x | y |\n|---|---|---|\n| a | 1.5 | -2.25 |\n| b | 30 | 4 |\n")]
    [InlineData("mac, y_position, x_position, z\na, -2.25, 1.5, 9\nb, 4, 30, 9\n")]
    [InlineData("Name,Easting,Northing,note\na,\"1,5\",\"-2,25\",\"by the door,\nleft\"\nb,30,4,6\" pipe\n")]
    [InlineData("Positions x and y, hall 2\n\n,,\nid,x [mm],y [mm],,\na,1.5,-2.25,,\n,,\nb,30,4,,\n\n")]
    [InlineData("[draft]\nsep=;\nid;x;y\n;m;m\na;1,5;\u22122,25\nb;3E1;+4\n")]
    [InlineData("id,x_m,y_m\n# first room\na,1.5,-2.25\nid,x_m,y_m\nb,30,4\nTotal,31.5,1.75\n")]
    [InlineData("name,mac,node,x,y,heading\nFirst one,0a,a,1.5,-2.25,90\nSecond one,0b,b,30,4,0\n")]
    [InlineData("```csv\nid,x,y\n'a,1.5,-2.25\nb,30,4\n```\n")]
    public void An_ordinary_table_reads_as_the_clean_one(string text) =>
        Assert.Equal(Expected, Read(Encoding.UTF8.GetBytes(text)).Agents);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Any_usual_encoding_reads(string name, bool withMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes($"Café\n{Clean}")];
        Assert.Equal(Expected, Read(bytes).Agents);
    }

    [Theory]
    [InlineData("1.234", "5.678", 1.234, 5.678)]
    [InlineData("1,234", "0,567", 1.234, 0.567)]
    [InlineData("1,234", "5,678.5", 1234, 5678.5)]
    [InlineData("1.234", "5.118.838,6", 1234, 5118838.6)]
    [InlineData("470\u00A0121,3", "1'000", 470121.3, 1000)]
    public void The_other_numbers_decide_what_a_mark_means(string x, string y, double expectedX, double expectedY) =>
        Assert.Equal(new(expectedX, expectedY), ScenarioFile.Parse($"id;x;y\na;{x};{y}\nb;0;0\n").Agents[0].Position);

    [Fact]
    public void Metric_columns_mean_what_the_json_keys_mean()
    {
        Scenario table = ScenarioFile.Parse(
            """
            id,x,y,pxx,pxy,pyy,along,across,angle (rad),cov_xx,cov_xy,cov_yy,gain,share
            a,0,0,8,1,3,,,,,,,0.5,2
            b,1,0,,,,3,8,1.5707963267948966,,,,,
            c,0,1,,,,,,,0.1,0.02,0.06,,
            d,1,1,,,,,,,,,,,
            """);
        Scenario json = ScenarioFile.Parse(
            """
            {"agents": [
              {"id": "a", "x": 0, "y": 0, "p": [8, 1, 3], "mu": 0.5, "share": 2},
              {"id": "b", "x": 1, "y": 0, "axes": {"along": 3, "across": 8, "degrees": 90}},
              {"id": "c", "x": 0, "y": 1, "covariance": [0.1, 0.02, 0.06]},
              {"id": "d", "x": 1, "y": 1}]}
            """);
        Assert.Equal(json.Agents, table.Agents);
    }

    [Fact]
    public void Whatever_is_assumed_or_left_out_is_stated()
    {
        Scenario scenario = ScenarioFile.Parse("x,y,z\n0,0,1\n#5,5,1\n#6,6,1\n10,4,1\n");
        Assert.Equal(["n1", "n2"], scenario.Agents.Select(agent => agent.Id));
        Assert.Equal((new(-0.5, -0.5), new(10.5, 4.5)), (scenario.Min, scenario.Max));
        Assert.Collection(
            scenario.Warnings,
            warning => Assert.Contains("line 3 is skipped", warning),
            warning => Assert.Contains("line 4 is skipped", warning),
            warning => Assert.Contains("n1 to n2", warning),
            warning => Assert.Contains("\"z\"", warning),
            warning => Assert.EndsWith("--workspace -0.5,-0.5,10.5,4.5", warning));
    }

    [Fact]
    public void A_mac_address_becomes_an_id() =>
        Assert.Equal("24-6F-28-aa-00-01", ScenarioFile.Parse("mac,x,y\n24:6F:28:aa:00:01,0,0\nb,1,1").Agents[0].Id);

    [Theory]
    [InlineData(" \n", "empty")]
    [InlineData("id,x,y\n", "no agents")]
    [InlineData("1 2 3\n4 5 6\n", "no header")]
    [InlineData("id,x,pos_x,y\na,1,2,3\n", "\"x\" and \"pos_x\" could both be x")]
    [InlineData("id,x (m),y (mm)\na,1,2\n", "different units")]
    [InlineData("id,x,y\na,1,5,2,5\n", "line 2: 5 values under a header of 3 columns; if the numbers have decimal")]
    [InlineData("id x y z\na 1 2 3\nb 2 3\n", "line 3: 3 values")]
    [InlineData("id;x;y\na;1,234;5\n", "could be 1.234 or 1234")]
    [InlineData("id;x;y\na;1.234;5,5\n", "could be 1.234 or 1234")]
    [InlineData("title\n\nid,x,y\na,1,2\nb,n/a,3\n", "line 5: agent \"b\": \"x\" must be a number, not \"n/a\"")]
    [InlineData("id,x,y\na,NaN,1\nb,1,1\n", "\"NaN\"")]
    [InlineData("id,x,y\na,1.2.3,1\n", "\"1.2.3\"")]
    [InlineData("id,x,y\na,1e99,1\n", "within 1e18")]
    [InlineData("id,x,y\na,1,\n", "\"y\" is missing")]
    [InlineData("id,x,y\na,1,2\nb,2,2\na,3,4\n", "\"a\" is repeated (line 2 and line 4)")]
    [InlineData("id,x,y\n=1+1,1,2\n", "\"=1+1\" is unusable")]
    [InlineData("id,x,y,z\na,1,2,3\nb,1,2", "cut off")]
    [InlineData("id,x,y,note\na,1,2,\"open\nb,2,3,\nc,3,4,\n", "line 2: a quote is never closed")]
    [InlineData("id,x,y,pxx\na,1,2,3\n", "\"pyy\" is missing")]
    [InlineData("id,x,y,pxx,pxy,pyy\na,1,2,1,2,1\n", "not positive definite")]
    [InlineData("id,x,y\na,1,2\n", "give --workspace")]
    [InlineData("PK\u0003\u0004", "the archive is damaged")]
    [InlineData("abc\0def", "not a text file")]
    public void A_bad_or_ambiguous_table_names_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Tables_past_the_limits_are_refused()
    {
        string rows = "x,y\n" + string.Concat(Enumerable.Repeat("1,2\n", Limits.Agents + 1));
        Assert.Contains("limit of 30000", Assert.Throws<BadInputException>(() => ScenarioFile.Parse(rows)).Message);
        Assert.Contains("limit of 16 MB", Assert.Throws<BadInputException>(() => Read(new byte[17 << 20])).Message);
    }

    private static Scenario Read(byte[] bytes)
    {
        using TempFolder folder = new();
        File.WriteAllBytes(folder.PathOf("table"), bytes);
        return ScenarioFile.Read(folder.PathOf("table"));
    }
}
