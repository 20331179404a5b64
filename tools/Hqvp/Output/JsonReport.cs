using System.Text.Json;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Output;

/// <summary>The output of --json, one cell to a line.</summary>
internal static class JsonReport
{
    public static string Render(Partition partition)
    {
        Precision precision = new(partition.Scenario);
        IEnumerable<string> cells = partition.Cells.Select(cell => JsonSerializer.Serialize(Fields(cell, precision)));
        return $$"""
            {
              "cells": [
                {{string.Join(",\n    ", cells)}}
              ],
              "uncovered": {{JsonSerializer.Serialize(Precision.Measure(partition.Uncovered))}}
            }

            """;
    }

    /// <summary>What is said of a cell, here and in GeoJSON.</summary>
    public static OrderedDictionary<string, object?> Fields(CellResult cell, Precision precision)
    {
        OrderedDictionary<string, object?> fields = new()
        {
            ["id"] = cell.Agent.Id,
            ["x"] = cell.Agent.X,
            ["y"] = cell.Agent.Y,
            ["mu"] = cell.Agent.Mu,
            ["area"] = Precision.Measure(cell.Area),
            ["centroid"] = precision.Centroid(cell),
            ["pieces"] = cell.Pieces,
            ["neighbors"] = cell.Neighbors,
            ["commRadius"] = Precision.Measure(cell.CommRadius),
        };
        if (cell.Certified is not null)
        {
            fields["peersHeard"] = cell.PeersHeard;
            fields["certified"] = cell.Certified;
        }

        return fields;
    }
}
