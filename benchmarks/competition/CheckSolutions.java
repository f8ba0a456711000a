import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import org.xcsp.parser.callbacks.SolutionChecker;

/** Runs the XCSP3 team's checker on each line of input: an instance's path, a tab, and a solution's path. */
public class CheckSolutions {
    public static void main(String[] arguments) throws Exception {
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        for (String request; (request = requests.readLine()) != null; ) {
            String[] paths = request.split("\t");
            try (InputStream solution = new FileInputStream(paths[1])) {
                new SolutionChecker(paths[0], solution, null, null, false);
            } catch (Throwable error) {
                System.out.println(error);
            }
            System.out.println("\nEND OF CHECK");
        }
    }
}
