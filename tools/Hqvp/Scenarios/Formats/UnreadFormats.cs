using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Names the formats that are not read, each with a way to convert it.</summary>
internal static class UnreadFormats
{
    private const string Ogr = "convert it with GDAL, as in 'ogr2ogr out.geojson FILE', or export GeoJSON from QGIS";
    private const string Trace = "draw the rooms over it in Inkscape, and give that SVG with --scale";
    private const string Unpack = "unpack it, and give the file within";
    private const string Table = "write the positions as a table with the columns id, x and y";

    // Each pattern is tried on the start of a file, with one character to a byte if it is no text.
    private static readonly (string Pattern, string Name, string Advice)[] Signatures =
    [
        (@"\A\s*(999\s*\n.*\n\s*)*0\s*\nSECTION\s*\n|\AAutoCAD Binary DXF", "a DXF drawing",
            "convert it with GDAL, as in 'ogr2ogr out.geojson FILE', or save it as SVG from a CAD program"),
        (@"\AAC10[0-9]{2}\0", "a DWG drawing", "save it as SVG from a CAD program, and give that with --scale"),
        (@"(?m)^\s*\$node_\(\d+\) set [XY]_ ", "an ns-2 movement trace",
            $"{Table}, from its 'set X_' and 'set Y_' lines"),
        (@"\ASQLite format 3", "a GeoPackage or another SQLite database", Ogr),
        (@"\Afgb\x03", "FlatGeobuf", Ogr),
        (@"\APAR1\x15", "a Parquet file", Ogr),
        (@"\A(?i)(version\s+\d+\s+charset|!table\s)", "a MapInfo file", Ogr),
        (@"\A\s*\{(?s:.*)""type""\s*:\s*""Topology""|\A\s*\{\s*""arcs""\s*:", "TopoJSON", Ogr),
        (@"\A\s*\{(?s:.*)""geometryType""\s*:\s*""esriGeometryPoly", "Esri JSON", Ogr),
        (@"\A\s*(PROJCS|GEOGCS|PROJCRS|GEOGCRS)\s*\[", "the .prj of a shapefile",
            "give the .shp beside it, or give this as --crs"),
        (@"\A[\x03\x83][\s\S][\x01-\x0C][\x01-\x1F][\s\S]{3}\0", "the .dbf of a shapefile", "give the .shp beside it"),
        (@"\A\s*ISO-10303-21;", "an IFC or STEP model",
            "export its plan as SVG, as in 'IfcConvert FILE out.svg', and give that with --scale"),
        (@"\A\s*(?i)<(!DOCTYPE )?html", "a web page", "download the file itself, or save the page's table as CSV"),
        (@"\A%PDF-", "a PDF", $"convert it with 'pdftocairo -svg FILE out.svg', or {Trace}"),
        (@"\A(\x89PNG|\xFF\xD8\xFF|GIF8[79]a|BM[\s\S]{4}\0{4}|RIFF[\s\S]{4}WEBP)" +
            @"|\AP[1-6](\r?\n(#.*\n)*\d+\s+\d+| \d+ \d+ 255)\s", "a picture",
            $"if it is a ROS map, give the .yaml that names it; otherwise {Trace}"),
        (@"\A(II\*\0|MM\0\*|(?i:ncols\s+\d+\s+nrows))", "a TIFF or another raster",
            "turn it into polygons, as in 'gdal_polygonize.py FILE out.geojson'"),
        (@"\A(CDF[\x01\x02\x05]|\x89HDF|MATLAB \d|\x93NUMPY)", "a NetCDF, HDF5, MATLAB or NumPy file", Table),
        (@"\A(#ROSBAG|\x89MCAP)", "a ROS bag", "play it, save the map with map_saver, and give that .yaml"),
        (@"\A(\x1F\x8B|7z\xBC\xAF|Rar!\x1A|BZh\d1AY|\xFD7zXZ|[\s\S]{257}ustar)", "an archive other than zip", Unpack),
    ];

    public static void RequireNone(string start)
    {
        if (Array.Find(Signatures, format => Regex.IsMatch(start, format.Pattern)) is ({ }, var name, var advice))
        {
            throw Refusal(name, advice);
        }
    }

    public static BadInputException OtherXml(string root) => root switch
    {
        "osm" => Refusal("OpenStreetMap XML", "convert it with GDAL, as in 'ogr2ogr out.geojson FILE multipolygons'"),
        "FeatureCollection" or "CityModel" or "Polygon" or "MultiSurface" => Refusal("GML", Ogr),
        "sdf" or "robot" or "launch" =>
            Refusal("a Gazebo or ROS description", $"give a ROS map as the floor, and {Table}"),
        "home" => SweetHome(),
        "Workbook" => Refusal("a spreadsheet in Excel 2003's XML", "save it as xlsx or CSV"),
        _ => Refusal($"XML with the root {Quote.Of(root)}", $"{Table}; or, if it is a map, {Ogr}"),
    };

    public static BadInputException OtherArchive(IReadOnlyList<string> paths) =>
        paths.Contains("content.xml") ? Refusal("an OpenDocument file", "save the sheet as xlsx or CSV")
        : paths.Contains("Home") || paths.Contains("Home.xml") ? SweetHome()
        : paths.Contains("word/document.xml") ? Refusal("a Word document", "save its table as CSV")
        : paths.Any(path => path.EndsWith(".gdbtable", StringComparison.OrdinalIgnoreCase))
            ? Refusal("a geodatabase", Ogr)
        : new("the archive has no file of a format that hqvp reads; it holds " +
            (paths.Count == 0 ? "nothing" : Quote.List(paths.Select(Quote.Of))));

    private static BadInputException SweetHome() =>
        Refusal("a Sweet Home 3D file", "export its plan as SVG, and give that with --scale 0.01");

    private static BadInputException Refusal(string name, string advice) =>
        new($"this is {name}, which hqvp does not read; {advice}");
}
