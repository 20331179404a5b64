using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Obeys set commands, and answers them.</summary>
    internal static class Commands
    {
        private const string FarOff = "far off the floor: x and y are measured from the swarm's origin; for the "
            + "scenario's own coordinates give userX and userY, or lat and lon";

        /// <summary>False if the command was refused.</summary>
        internal static bool Obey(byte[] payload, SwarmSettings settings, OwnValues own, Session session)
        {
            SetCodec command = SetCodec.DecodeCommand(payload, settings);
            string? error = command.Error;
            try
            {
                if (error == null)
                {
                    own.Obey(command);
                }
            }
            catch (ArgumentException refusal)
            {
                error = refusal.Message;
            }

            bool isFarOff = (command.Mask & OwnValues.PositionMask) != 0
                && IsFarOff(settings.ReadFloor(), own.Values[SetCodec.X], own.Values[SetCodec.Y]);
            byte[] answer = error == null
                ? SetCodec.EncodeAnswer(command.Request, own.Values, isFarOff ? FarOff : null, own.Room)
                : SetCodec.EncodeRefusal(command.Request, error);
            session.Publish(Topics.Answer, answer, retain: false);
            return error == null;
        }

        // Further from the workspace's box than that is long.
        private static bool IsFarOff(Workspace workspace, float x, float y) =>
            x < workspace.MinX - workspace.Size || x > workspace.MaxX + workspace.Size
            || y < workspace.MinY - workspace.Size || y > workspace.MaxY + workspace.Size;
    }
}
