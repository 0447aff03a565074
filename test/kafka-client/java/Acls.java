import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.*;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

public class Acls {
  private final Admin admin;

  Acls(Admin admin) {
    this.admin = admin;
  }

  public void create(JsonNode args) throws Exception {
    var bindings = bindings(args);
    admin.createAcls(bindings).all().get();
    Topics.until("the ACLs show", () -> all().containsAll(bindings));
  }

  public void delete(JsonNode args) throws Exception {
    var bindings = bindings(args);
    admin.deleteAcls(bindings.stream().map(AclBinding::toFilter).toList()).all().get();
    Topics.until("the ACLs are gone", () -> Collections.disjoint(all(), bindings));
  }

  private List<AclBinding> all() throws Exception {
    return new ArrayList<>(admin.describeAcls(AclBindingFilter.ANY).values().get());
  }

  private static List<AclBinding> bindings(JsonNode acls) {
    List<AclBinding> bindings = new ArrayList<>();
    for (JsonNode acl : acls) {
      var resource = new ResourcePattern(
          ResourceType.valueOf(acl.get("resource").asText().toUpperCase()),
          acl.get("name").asText(),
          acl.path("prefixed").asBoolean() ? PatternType.PREFIXED : PatternType.LITERAL);
      var permission = acl.path("deny").asBoolean() ? AclPermissionType.DENY : AclPermissionType.ALLOW;
      for (JsonNode name : acl.get("operations")) {
        var operation = AclOperation.valueOf(name.asText().toUpperCase());
        bindings.add(new AclBinding(resource, new AccessControlEntry("User:" + acl.get("user").asText(), "*", operation, permission)));
      }
    }
    return bindings;
  }
}
