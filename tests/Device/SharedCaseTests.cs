using System;
using System.Reflection;
using nanoFramework.TestFramework;

namespace Hqvp.Tests.Device
{
    /// <summary>Finds the cases by reflection, as the host tests do, so that none can be left off a list.</summary>
    [TestClass]
    public class SharedCaseTests
    {
        [TestMethod]
        public static void EveryCasePasses()
        {
            int count = 0;
            string failed = "";
            foreach (Type type in Assembly.GetExecutingAssembly().GetTypes())
            {
                if (!type.IsPublic || !type.FullName.StartsWith("Hqvp.Tests.Cases.") || !type.Name.EndsWith("Cases"))
                {
                    continue;
                }

                foreach (MethodInfo method in type.GetMethods())
                {
                    if (IsCase(method))
                    {
                        string name = type.Name + "." + method.Name;
                        count++;
                        failed += Passes(name, method) ? "" : " " + name;
                    }
                }
            }

            Assert.IsTrue(count > 0, "No case was found.");
            Assert.IsTrue(failed.Length == 0, "Failed:" + failed);
        }

        private static bool IsCase(MethodInfo method) =>
            method.IsPublic && method.IsStatic
            && method.ReturnType.FullName == "System.Void" && method.GetParameters().Length == 0;

        private static bool Passes(string name, MethodInfo method)
        {
            try
            {
                method.Invoke(null, null);
                OutputHelper.WriteLine("Case passed," + name);
                return true;
            }
            catch (Exception error)
            {
                OutputHelper.WriteLine("Case failed," + name + "," + error.GetType().Name + ": " + error.Message);
                OutputHelper.WriteLine(error.StackTrace);
                return false;
            }
        }
    }
}
