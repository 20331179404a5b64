using System;
using System.IO;
using System.Threading;
using Hqvp.Benchmark;
using Hqvp.Firmware.Sensors;
using Hqvp.Geometry;
using Hqvp.Tests.Cases;

namespace Hqvp.SelfTest
{
    /// <summary>
    /// Surveys the sensors. Then runs the benchmark's first scene, cut down to what a board does in a minute or two:
    /// the solver's 24 cells are timed and held against their true values, and the paper's algorithm on a few.
    /// </summary>
    internal static class Program
    {
        private const int RepeatMillis = 2000;

        // The paper's algorithm takes up to a minute a cell on a board, so it gets only every twelfth agent.
        private const int PaperStride = 12;

        // The wall clock jumps when a board that remembers a network reaches a time server.
        private static int Now => (int)Environment.TickCount64;

        public static void Main()
        {
            string sensors = SurveySensors();
            Console.WriteLine(sensors);
            string outcome;
            try
            {
                outcome = Measure().ToString();
            }
            catch (Exception e)
            {
                outcome = SolverFigures.Failure(e.Message);
            }

            // Repeated, since the port may be opened late.
            while (true)
            {
                Console.WriteLine(sensors);
                Console.WriteLine(outcome);
                Thread.Sleep(RepeatMillis);
            }
        }

        private static string SurveySensors()
        {
            try
            {
                Console.WriteLine("hqvp: looking for sensors");
                return SensorSurvey.Run(File.ReadAllText(SensorSurvey.Path), new Esp32Bus());
            }
            catch (Exception e)
            {
                return "hqvp: cannot look for sensors: " + e.Message;
            }
        }

        private static SolverFigures Measure()
        {
            SolverFigures figures = new() { FreeBytes = (int)nanoFramework.Runtime.Native.GC.Run(true) };
            Scene scene = Scenes.Paper17();
            Console.WriteLine("hqvp: timing the solver");
            TimeSolver(scene, figures);
            Console.WriteLine("hqvp: checking its cells");
            scene.Verify();
            figures.AreaErrorPerBillion = (int)(1e9f * scene.AreaError);
            Console.WriteLine("hqvp: timing the paper's algorithm");
            TimePaper(scene, figures);
            return figures;
        }

        private static void TimeSolver(Scene scene, SolverFigures figures)
        {
            CellSolver solver = new();
            Cell cell = new(Cell.BoardEdges);
            int start = Now;
            for (int row = 0; row < scene.Count; row++)
            {
                solver.Solve(scene.Workspace, scene.Agents, row, cell);
            }

            figures.Millis = Now - start;
            figures.Cells = scene.Count;
        }

        private static void TimePaper(Scene scene, SolverFigures figures)
        {
            PaperAlgorithm paper = new(scene.Agents.Count) { StopsEarly = false };
            int start = Now;
            for (int row = 0; row < scene.Count; row += PaperStride)
            {
                paper.Solve(scene.Workspace, scene.Agents, row);
                figures.PaperCells++;
            }

            figures.PaperMillis = Now - start;
        }
    }
}
