using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>The user's coordinates keep their millimetres on every runtime.</summary>
    public static class UserFrameCases
    {
        private const float Millimetre = 0.001f;

        public static void Map_coordinates_are_shifted_before_they_are_rounded()
        {
            UserFrame frame = At(470120, 5118820.5, false);

            Check.That(!frame.InDegrees, "the frame is planar");
            Gives(frame, "470121.301", "5118838.602", 1.301f, 18.102f);
            Gives(frame, "4.70119E+5", "511882050000000000000000e-17", -1, 0);
            Gives(frame, "470120.00100000000000000000001", "5118820", 0.001f, -0.5f);
            Gives(At(-3000.25, 0, false), "-3001", "-1e-30", -0.75f, 0);
        }

        public static void Degrees_are_projected_on_the_tangent_plane()
        {
            Check.That(At(10, 60, true).InDegrees, "the frame is in degrees");
            Gives(At(10, 60, true), "10.02", "60.01", 1115.6632f, 1114.2924f);
            Gives(At(-70.65, -33.45, true), "-70.6512345", "-33.4487654", -114.7804f, 136.9319f);
        }

        public static void The_date_line_is_no_obstacle()
        {
            Gives(At(179.995, -17, true), "-179.995", "-17.002", 1064.8470f, -221.3657f);
            Gives(At(-179.995, -17, true), "179.995", "-17.002", -1064.8470f, -221.3657f);
        }

        public static void A_point_is_written_in_the_users_coordinates()
        {
            var json = new JsonWriter();
            At(3470120, -0.25, false).Write(1.5f, -2, json);
            Check.That(json.ToString() == "{\"userX\":3470121.5,\"userY\":-2.25}", json.ToString());

            json = new JsonWriter();
            At(179.995, -17, true).Write(1064.847f, -221.3657f, json);
            var degrees = new JsonReader(json.ToBytes());
            Check.That(degrees.Next() && degrees.Key == "lon", json.ToString());
            string longitude = degrees.Raw;
            Check.That(degrees.Next() && longitude.StartsWith("-179.99"), json.ToString());
            var point = new float[2];
            At(-179.995, -17.002, true).TryToLocal(longitude, degrees.Raw, point);
            Check.Near(0, Floats.Abs(point[0]) + Floats.Abs(point[1]), 3 * Millimetre, json.ToString());
        }

        public static void What_has_no_place_is_refused()
        {
            var point = new float[2];
            UserFrame degrees = At(10, 60, true), planar = At(0, 0, false);

            Check.That(!degrees.TryToLocal("10", "90.5", point), "beyond the pole");
            Check.That(!degrees.TryToLocal("370", "60", point), "more than a turn");
            Check.That(!degrees.TryToLocal("-170", "-60", point), "the far side of the Earth");
            Check.That(!planar.TryToLocal("1e30", "0", point), "out of range");
            Check.That(!planar.TryToLocal("0", "1x", point), "not a number");
            Check.That(!planar.TryToLocal("1e", "0", point), "no exponent");
            Check.That(!At(1e15, 0, false).TryToLocal("0", "0", point), "an origin out of range");
        }

        private static UserFrame At(double first, double second, bool inDegrees)
        {
            var message = new byte[20];
            Array.Copy(BitConverter.GetBytes(first), 0, message, 4, 8);
            Array.Copy(BitConverter.GetBytes(second), 0, message, 12, 8);
            return new UserFrame(message, 4, inDegrees);
        }

        private static void Gives(UserFrame frame, string first, string second, float x, float y)
        {
            var point = new float[2];
            Check.That(frame.TryToLocal(first, second, point), first + " is taken");
            Check.Near(x, point[0], Millimetre / 2, first);
            Check.Near(y, point[1], Millimetre / 2, second);
        }
    }
}
